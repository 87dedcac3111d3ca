#include <strata/experiments/models/trajectory.hpp>
#include <strata/experiments/results/table.hpp>
#include <strata/kernel/quantity.hpp>

#include <fmt/core.h>

namespace strata::continuous {

Recording::Recording(const Spec& spec, const experiments::TextSink& path)
    : path_(path), most_events_(std::min<std::size_t>(10'000, 1'000'000 / spec.shown.size())) {
    for (const Slot slot : spec.shown) {
        const std::string& name = spec.variables[slot].name;
        trajectory.columns.push_back(name);
        events.columns.push_back(name);
    }
    if (path_) {
        path_(csv_line(trajectory.columns));
    }
}

void Recording::on_sample(Time time, const Values& values) {
    trajectory.cells.emplace_back(time);
    trajectory.cells.insert(trajectory.cells.end(), values.begin(), values.end());
}

void Recording::on_step(Time time, const Values& values) {
    if (path_) {
        std::string line = fmt::format("{}", time);
        for (const double value : values) {
            line += fmt::format(",{}", value);
        }
        path_(line + "\n");
    }
}

void Recording::on_event(Time time, const EventSpec& event, const Values& values) {
    if (event_count++ < most_events_) {
        events.cells.emplace_back(time);
        events.cells.emplace_back(event.name);
        events.cells.insert(events.cells.end(), values.begin(), values.end());
    }
    stopped_by = event.stops ? event.name : "";
}

void Recording::add_to(Result& result) const {
    if (event_count > most_events_) {
        result.warnings.push_back(fmt::format("the table of events keeps the first {} of {}; the "
                                              "counts are of all",
                                              format_count(most_events_),
                                              format_count(event_count)));
    }
    result.tables.push_back(trajectory);
    if (event_count > 0) {
        result.tables.push_back(events);
    }
}

} // namespace strata::continuous
