/// A continuous or hybrid model's run as tables, and as text.
#pragma once

#include <strata/experiments/results/output_file.hpp>
#include <strata/experiments/results/result.hpp>
#include <strata/kernel/analysis/findings.hpp>
#include <strata/system/continuous/equilibrium.hpp>
#include <strata/system/continuous/hybrid.hpp>

namespace strata::continuous {

class Recording final : public Observer {
public:
    /// `path`, unless it is null, takes every step as CSV.
    Recording(const Spec& spec, OutputFile* path);

    void on_sample(Time time, const Values& values) override;
    void on_step(Time time, const Values& values) override;
    void on_event(Time time, const EventSpec& event, const Values& values) override;

    void move_into(Result& result);

    ResultTable trajectory{"trajectory", {"time"}};
    ResultTable events{"events", {"time", "event"}};
    std::uint64_t event_count = 0; ///< those beyond the table's limit too
    std::string stopped_by;

private:
    OutputFile* path_;
    std::uint64_t most_events_;
};

std::string summary(const Spec& spec, const Findings& findings, const Result& result,
                    const Recording& recording, bool all_events);

std::string summary(const Spec& spec, const Equilibrium& equilibrium);

} // namespace strata::continuous
