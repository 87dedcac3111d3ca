#include <strata/experiments/models/kinds/markov.hpp>
#include <strata/experiments/models/model_paths.hpp>

#include <fmt/core.h>

namespace strata::models {
namespace {

class MarkovModel final : public PreparedModel, public MarkovDetails {
public:
    explicit MarkovModel(Parameters& parameters)
        : MarkovDetails{MarkovSimulator(parameters)}, chain_(simulator.chain) {}

    void run(const Control& control, const TextSink& path, Result& result) override {
        if (path) {
            path("time,state\n");
        }
        ResultTable path_start{"path", {"time", "state"}};
        const auto write = [&](Time time, std::size_t state) {
            if (path) {
                path(csv_line({fmt::format("{}", time), chain_.states[state]}));
            }
            if (path_start.cells.size() < most_path_rows * path_start.columns.size()) {
                path_start.cells.insert(path_start.cells.end(), {time, chain_.states[state]});
            }
        };
        long_run = simulator.simulate_long_run(
            control, path || detailed ? MarkovSimulator::OnJump(write) : nullptr);
        add_findings(long_run, result);
        if (detailed) {
            result.tables.push_back(std::move(path_start));
        }
        add_solution("steady.", simulator.long_run.shares, result);
        if (chain_.horizon > 0) {
            const Findings transient = simulator.simulate_transient(control);
            transient_paths = transient.replications;
            add_findings(transient, result);
            add_solution("transient.", chain_.transient(), result);
            add_transitions(result);
        }
    }

    std::vector<Statistic> statistics() const override {
        std::vector<Statistic> all;
        for (const std::string& state : chain_.states) {
            all.push_back(
                {"steady." + state, "share", "share of the time in this state, in the long run"});
            all.push_back({"transient." + state, "share",
                           "share of the paths that are in this state at the horizon"});
        }
        return all;
    }

    bool has_path() const override { return true; }

private:
    void add_solution(const std::string& prefix, const std::vector<double>& chances,
                      Result& result) const {
        for (std::size_t i = 0; i < chances.size(); ++i) {
            result.exact[prefix + chain_.states[i]] = chances[i];
        }
    }

    void add_transitions(Result& result) const {
        const Matrix after = chain_.transitions();
        ResultTable& table =
            result.tables.emplace_back(ResultTable{"transitions", {"from", "to", "probability"}});
        for (std::size_t from = 0; from < after.size(); ++from) {
            for (std::size_t to = 0; to < after.size(); ++to) {
                table.cells.insert(table.cells.end(),
                                   {chain_.states[from], chain_.states[to], after[from][to]});
            }
        }
    }

    const MarkovChain& chain_;
};

} // namespace

ModelKind markov_kind() {
    return {"markov", "a Markov chain in discrete or continuous time", "chain",
            [](ModelSource& source, bool /*events*/) -> std::unique_ptr<PreparedModel> {
                return std::make_unique<MarkovModel>(source.parameters);
            }};
}

} // namespace strata::models
