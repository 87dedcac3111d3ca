#include <strata/queueing/markov.hpp>
#include <strata/tools/models/model_study.hpp>
#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/model_detail.hpp>

#include <fmt/core.h>

namespace strata::models {
namespace {

class MarkovModel final : public ModelStudy {
public:
    explicit MarkovModel(Parameters& parameters) : study_(parameters), chain_(study_.chain) {}

    std::string run(const Control& control, OutputFile* path, Result& result) override {
        if (path != nullptr) {
            path->write("time,state\n");
        }
        ResultTable path_start{"path", {"time", "state"}};
        const auto write = [&](Time time, std::size_t state) {
            if (path != nullptr) {
                path->write(csv_line({fmt::format("{}", time), chain_.states[state]}));
            }
            if (path_start.cells.size() < most_path_rows * path_start.columns.size()) {
                path_start.cells.insert(path_start.cells.end(), {time, chain_.states[state]});
            }
        };
        const Findings findings = study_.simulate_long_run(
            control, path != nullptr || detailed ? MarkovSimulator::OnJump(write) : nullptr);
        add_findings(findings, result);
        if (detailed) {
            result.tables.push_back(std::move(path_start));
        }
        std::string headline =
            "In the long run: " + solved("steady.", study_.long_run.shares, result);
        std::string tables = estimate_table(result, names("steady."), study_.plan.confidence);
        std::vector<Row> rows{
            {"Chain", fmt::format("{} states in {} time", chain_.states.size(),
                                  chain_.continuous ? "continuous" : "discrete")}};
        if (study_.long_run.closed_classes > 1) {
            rows.push_back({"", fmt::format("a path ends in one of {} closed classes, so the long "
                                            "run depends on the start",
                                            study_.long_run.closed_classes)});
        }
        describe_run(study_.plan, findings, chain_.continuous ? "jumps" : "steps", rows);
        if (chain_.horizon > 0) {
            const Findings transient = study_.simulate_transient(control);
            add_findings(transient, result);
            const std::string when = fmt::format(
                fmt::runtime(chain_.continuous ? "At time {}" : "After {} steps"), chain_.horizon);
            headline = when + ": " + solved("transient.", chain_.transient(), result) + headline;
            rows.push_back({"Transient", fmt::format("from {} paths", transient.replications)});
            tables = estimate_table(result, names("transient."), study_.plan.confidence) + "\n" +
                     tables + transitions(when, result);
        }
        return headline + "\n" + aligned(rows, "ll") + "\n" + tables;
    }

    std::vector<Statistic> statistics() const override {
        std::vector<Statistic> all;
        for (const std::string& state : chain_.states) {
            all.push_back(
                {"steady." + state, "share", "of the time in this state, in the long run"});
            all.push_back({"transient." + state, "share", "of paths in this state at the horizon"});
        }
        return all;
    }

    bool has_path() const override { return true; }

private:
    static constexpr std::size_t most_shown = 10;

    std::vector<std::string> names(const std::string& prefix) const {
        std::vector<std::string> all = chain_.states;
        std::for_each(all.begin(), all.end(), [&](std::string& name) { name.insert(0, prefix); });
        return all;
    }

    /// Adds the exact values, and returns the first of them in a line.
    std::string solved(const std::string& prefix, const std::vector<double>& chances,
                       Result& result) const {
        std::string line;
        for (std::size_t i = 0; i < chances.size(); ++i) {
            result.exact[prefix + chain_.states[i]] = chances[i];
            if (i < most_shown) {
                line +=
                    fmt::format("{}{} {:.6g}", i == 0 ? "" : ", ", chain_.states[i], chances[i]);
            }
        }
        return line + (chances.size() > most_shown ? ", ...\n" : "\n");
    }

    std::string transitions(const std::string& when, Result& result) const {
        const Matrix after = chain_.transitions();
        ResultTable& table =
            result.tables.emplace_back(ResultTable{"transitions", {"from", "to", "probability"}});
        std::vector<Row> rows{chain_.states};
        rows[0].insert(rows[0].begin(), when + ", from");
        for (std::size_t from = 0; from < after.size(); ++from) {
            rows.push_back({chain_.states[from]});
            for (std::size_t to = 0; to < after.size(); ++to) {
                table.cells.insert(table.cells.end(),
                                   {chain_.states[from], chain_.states[to], after[from][to]});
                rows.back().push_back(fmt::format("{:.6f}", after[from][to]));
            }
        }
        return after.size() > most_shown
                   ? ""
                   : "\n" + aligned(rows, "l" + std::string(after.size(), 'r'));
    }

    MarkovSimulator study_;
    const MarkovChain& chain_;
};

} // namespace

ModelKind markov_kind() {
    return {"markov", "a Markov chain in discrete or continuous time", "chain",
            [](ModelSource& source, bool /*events*/) -> std::unique_ptr<ModelStudy> {
                return std::make_unique<MarkovModel>(source.parameters);
            }};
}

} // namespace strata::models
