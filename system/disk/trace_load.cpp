#include <strata/kernel/quantity.hpp>
#include <strata/system/disk/trace_load.hpp>

#include <fmt/core.h>

namespace strata::disk {

ReplaySpec ReplaySpec::read(ModelSource& source) {
    Parameters& parameters = source.parameters;
    std::vector<std::string> formats{"auto"};
    for (const BlockFormat& format : block_formats()) {
        formats.push_back(format.name);
    }
    const std::string name = parameters.text(
        "load.trace", "", "a block trace to replay, which takes the place of the synthetic load");
    return {
        .path = name.empty() ? name : source.locate(name),
        .format =
            parameters.choice("load.format", "auto", formats, "the format of the block trace"),
        .allow_truncated =
            parameters.flag("load.allow_truncated", false,
                            "use the part of the trace that comes before any damage"),
        .device = parameters.text("load.device", "each",
                                  "each: every device of the trace has storage of its own; merged: "
                                  "they share one; or the only device to replay"),
        .speed = parameters.real("load.speed", 1, 1e-3, 1e9,
                                 "how many times faster the trace is replayed"),
        .wrap =
            parameters.flag("load.wrap", false, "fold blocks past the disk's end back onto it")};
}

TraceLoad::TraceLoad(const ReplaySpec& spec, const StorageConfig& storage,
                     std::uint64_t most_present, BlockTrace& trace, ReplayReport& report,
                     RequestObserver observer, const Control& control)
    : LoadDriver(storage, most_present, std::move(observer), control), spec_(spec),
      each_(lower_case(spec.device) == "each"), merged_(lower_case(spec.device) == "merged"),
      trace_(trace), report_(report) {
    if (!read_next()) {
        if (control.interrupted()) {
            return;
        }
        std::vector<std::string> names = trace.census().devices;
        names.resize(std::min<std::size_t>(names.size(), 20));
        throw Error(fmt::format(
            "{}: holds no request to replay{}", display_name(spec.path),
            each_ || merged_ ? ""
                             : fmt::format(" for load.device = {}; it takes each, merged, {}",
                                           quote(spec.device), alternatives(names))));
    }
    schedule_arrival(next_.time / spec_.speed);
    sim.at_finish([this] { report_devices(); });
}

bool TraceLoad::read_next() {
    while (trace_.next(next_)) {
        if (each_ || merged_ || trace_.census().devices[next_.device] == spec_.device) {
            return true;
        }
    }
    return false;
}

void TraceLoad::schedule_arrival(Time time) {
    if (next_.sectors > blocks() || (!spec_.wrap && next_.block > blocks() - next_.sectors)) {
        trace_.refuse(
            next_, fmt::format("{} sectors at block {} reach past the end of the disk, which has "
                               "{} blocks; use a larger drive or an array{}",
                               next_.sectors, next_.block, blocks(),
                               next_.sectors > blocks() ? "" : ", or --set load.wrap=true"));
    }
    next_.block = std::min(next_.block % blocks(), blocks() - next_.sectors);
    sim.at(time, call<&TraceLoad::arrive>(*this));
}

void TraceLoad::arrive() {
    issue({each_ ? next_.device : 0, next_.block, next_.sectors, next_.write, next_.measured});
    if (!trace_.format().closed_loop && read_next()) {
        schedule_arrival(next_.time / spec_.speed);
    }
}

void TraceLoad::completed(const IssuedRequest& request, Time response) {
    if (trace_.format().measured) {
        report_.measured.add(request.measured);
        report_.demerit.add(response, request.measured);
    }
    if (const Time idle = next_.idle_after; trace_.format().closed_loop && read_next()) {
        schedule_arrival(sim.now() + idle / spec_.speed);
    }
    if (trace_.ended() && present() == 0) {
        end();
    }
}

void TraceLoad::report_devices() {
    for (std::size_t index = 0; index < devices().size(); ++index) {
        if (const Device& device = devices()[index]; device.storage) {
            report_.devices.push_back(
                {each_ ? trace_.census().devices[index] : spec_.device, device.response.count(),
                 device.response.mean(),
                 sim.now() > 0 ? device.storage->busy_time() / sim.now() : 0});
        }
    }
}

} // namespace strata::disk
