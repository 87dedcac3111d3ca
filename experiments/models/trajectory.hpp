/// Records a continuous or hybrid model's trajectory and events as tables.
#pragma once

#include <strata/experiments/experiment.hpp>
#include <strata/system/continuous/hybrid.hpp>

namespace strata::continuous {

class Recording final : public Observer {
public:
    /// `path`, unless it is empty, takes every step as CSV.
    Recording(const Spec& spec, const experiments::TextSink& path);

    void on_sample(Time time, const Values& values) override;
    void on_step(Time time, const Values& values) override;
    void on_event(Time time, const EventSpec& event, const Values& values) override;

    void add_to(Result& result) const;

    ResultTable trajectory{"trajectory", {"time"}};
    ResultTable events{"events", {"time", "event"}};
    std::uint64_t event_count = 0; ///< those beyond the table's limit too
    std::string stopped_by;

private:
    experiments::TextSink path_;
    std::uint64_t most_events_;
};

} // namespace strata::continuous
