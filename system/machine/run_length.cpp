#include <strata/kernel/random.hpp>
#include <strata/system/machine/run_length.hpp>

namespace strata {

RunLength RunLength::read(Parameters& parameters) {
    return {
        parameters.count64("run.skip", 0, {}, "records passed over (--skip)"),
        parameters.count64("run.warmup", 0, {}, "records that only train, after those (--warmup)"),
        parameters.count64("run.instructions", 0, {},
                           "records measured, or 0 for all the rest (--instructions)"),
        read_seed(parameters)};
}

Extent RunLength::run(FrontEnd& front_end, const Use& warm, const Use& measure,
                      const OnProgress& on_progress) const {
    const std::uint64_t wanted = measured == 0 ? Range{}.most : measured;
    Extent extent;
    while (extent.measured < wanted && !extent.stream_ended) {
        Records records = front_end.next();
        extent.stream_ended = records.empty();
        if (extent.warmed < warmup) {
            const Records warming = records.take(warmup - extent.warmed);
            warm(warming);
            extent.warmed += warming.size();
        }
        records = records.take(wanted - extent.measured);
        measure(records);
        extent.measured += records.size();
        if (on_progress) {
            on_progress(extent.warmed + extent.measured);
        }
    }
    return extent;
}

} // namespace strata
