#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/markov_summary.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

constexpr std::size_t most_states_shown = 10;

std::vector<std::string> state_statistics(const MarkovChain& chain, const std::string& prefix) {
    std::vector<std::string> names = chain.states;
    std::ranges::for_each(names, [&](std::string& name) { name.insert(0, prefix); });
    return names;
}

/// The exact probabilities of the first states, in a line.
std::string solution_line(const MarkovChain& chain, const std::string& prefix,
                          const Result& result) {
    std::string line;
    for (std::size_t i = 0; i < std::min(chain.states.size(), most_states_shown); ++i) {
        line += fmt::format("{}{} {:.6g}", i == 0 ? "" : ", ", chain.states[i],
                            result.exact.at(prefix + chain.states[i]));
    }
    return line + (chain.states.size() > most_states_shown ? ", ...\n" : "\n");
}

std::string transition_matrix(const MarkovChain& chain, const std::string& when,
                              const ResultTable& table) {
    const std::size_t size = chain.states.size();
    if (size > most_states_shown) {
        return "";
    }
    std::vector<Row> rows{chain.states};
    rows[0].insert(rows[0].begin(), when + ", from");
    for (std::size_t from = 0; from < size; ++from) {
        rows.push_back({chain.states[from]});
        for (std::size_t to = 0; to < size; ++to) {
            rows.back().push_back(
                fmt::format("{:.6f}", std::get<double>(table.at(from * size + to, "probability"))));
        }
    }
    return "\n" + aligned(rows, "l" + std::string(size, 'r'));
}

/// Names the absorbing states, since the long-run shares hide how long a path takes to reach them.
std::vector<Row> absorption_note(const MarkovSimulator& simulator) {
    const MarkovChain& chain = simulator.chain;
    std::vector<std::string> absorbing;
    for (std::size_t i = 0; i < chain.states.size(); ++i) {
        if (chain.moves[i][i] == (chain.continuous ? 0 : 1) && simulator.long_run.shares[i] > 0 &&
            chain.start[i] < 1) {
            absorbing.push_back(chain.states[i]);
        }
    }
    if (absorbing.empty()) {
        return {};
    }
    return {
        {"", fmt::format("{} absorbing: a path that gets there stays for ever",
                         absorbing.size() == 1 ? absorbing[0] + " is"
                                               : fmt::format("{} states are", absorbing.size()))},
        {"", fmt::format("the mean time to absorption is not reported; {} gives the chance of "
                         "absorption by then",
                         chain.continuous ? "chain.at" : "chain.steps")}};
}

} // namespace

std::string summarize_markov(const models::MarkovDetails& model, const Result& result) {
    const MarkovSimulator& simulator = model.simulator;
    const MarkovChain& chain = simulator.chain;
    const double confidence = simulator.plan.confidence;
    std::string headline = "In the long run: " + solution_line(chain, "steady.", result);
    std::string tables = estimate_table(result, state_statistics(chain, "steady."), confidence);
    std::vector<Row> rows{{"Chain", fmt::format("{} states in {} time", chain.states.size(),
                                                chain.continuous ? "continuous" : "discrete")}};
    if (simulator.long_run.closed_classes > 1) {
        rows.push_back({"", fmt::format("a path ends in one of {} closed classes, so the long "
                                        "run depends on the start",
                                        simulator.long_run.closed_classes)});
    }
    std::ranges::copy(absorption_note(simulator), std::back_inserter(rows));
    describe_run(simulator.plan, model.long_run, chain.continuous ? "jumps" : "steps", rows);
    if (chain.horizon > 0) {
        const std::string when = fmt::format(
            fmt::runtime(chain.continuous ? "At time {}" : "After {} steps"), chain.horizon);
        headline = when + ": " + solution_line(chain, "transient.", result) + headline;
        rows.push_back({"Transient", fmt::format("from {} paths", model.transient_paths)});
        tables = estimate_table(result, state_statistics(chain, "transient."), confidence) + "\n" +
                 tables + transition_matrix(chain, when, *result.table("transitions"));
    }
    return headline + "\n" + aligned(rows, "ll") + "\n" + tables;
}

} // namespace strata
