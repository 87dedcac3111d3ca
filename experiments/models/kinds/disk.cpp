#include <strata/experiments/models/kinds/disk.hpp>
#include <strata/experiments/models/model_paths.hpp>
#include <strata/kernel/analysis/experiment.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/system/disk/unused_keys.hpp>

#include <fmt/core.h>

namespace strata::models {
namespace {

std::vector<Statistic> trace_statistics(const BlockCensus& census) {
    return {
        {"trace.requests", "requests", "requests that were read from the trace", census.requests},
        {"trace.reads", "requests", "reads in the trace", census.reads},
        {"trace.writes", "requests", "writes in the trace", census.requests - census.reads},
        {"trace.devices", "devices", "devices that the trace names",
         std::uint64_t{census.devices.size()}},
        {"trace.bytes", "bytes", "total size of the trace's requests", census.bytes},
        {"trace.span", "s", "time from the trace's first request to its last, as traced",
         census.span}};
}

std::vector<Statistic> measured_statistics(const disk::ReplayReport& report) {
    std::vector<Statistic> all{
        {"demerit", "s",
         "the root mean square distance between the simulated and the measured "
         "distribution of response times, if the trace has those",
         report.demerit.value()},
        {"measured.mean", "s", "the trace's own response time: mean", report.measured.mean()},
        {"measured.max", "s", "the trace's own response time: the longest",
         report.measured.most()}};
    for (const int percent : {50, 90, 95, 99}) {
        all.push_back({fmt::format("measured.p{}", percent), "s",
                       fmt::format("the trace's own response time: {}th percentile", percent),
                       report.demerit.measured().quantile(percent / 100.0)});
    }
    return all;
}

/// Writes a row for each request. `trace`, unless it is null, names the devices.
disk::RequestObserver path_writer(const TextSink& path, const BlockTrace* trace) {
    if (!path) {
        return nullptr;
    }
    path("arrival,device,operation,block,sectors,response,queue,overhead,write_back,seek,"
         "rotation,transfer\n");
    return [=](const disk::IssuedRequest& request, Time response, const disk::Breakdown& time) {
        Row row{fmt::format("{}", request.arrived),
                trace != nullptr ? trace->census().devices[request.device] : "0",
                request.write ? "write" : "read", std::to_string(request.block),
                std::to_string(request.sectors)};
        for (const Time part : {response, time.queue, time.overhead, time.write_back, time.seek,
                                time.rotation, time.transfer}) {
            row.push_back(fmt::format("{:.9f}", part));
        }
        path(csv_line(row));
    };
}

class DiskModel final : public PreparedModel, public DiskDetails {
public:
    explicit DiskModel(ModelSource& source)
        : DiskDetails{StorageConfig::read(source, "disk"), disk::ReplaySpec::read(source),
                      disk::SyntheticSpec::read(source)} {
        Parameters& parameters = source.parameters;
        const bool traced = !replay.path.empty();
        const bool terminating = Plan::read_terminating(parameters, traced);
        plan = Plan::read(parameters, {.customers = traced        ? 0U
                                                    : terminating ? 1000U
                                                                  : 1'000'000U,
                                       .terminating = terminating,
                                       .replications = terminating && !traced ? 30U : 1U,
                                       .leads = {"response.mean"}});
        most_present_ =
            parameters.count64("run.most_present", 1'000'000, {1, 100'000'000},
                               "an overloaded run ends when this many operations are waiting");
        if (traced && (plan.replications > 1 || plan.precision > 0)) {
            parameters.refuse(
                plan.precision > 0 ? "run.precision" : "run.replications",
                "means nothing to a trace, whose replay is always the same; leave it out");
        }
        if (!traced && plan.customers == 0 && plan.until == 0) {
            parameters.refuse("run.customers", "gives the run no end; set it, or run.until");
        }
        note_unused_load_keys(parameters);
    }

    void run(const Control& control, const TextSink& path, Result& result) override {
        replay.path.empty() ? run_synthetic(control, path, result)
                            : run_trace(control, path, result);
        if (detailed) {
            result.tables.push_back(std::move(first_requests_));
        }
    }

    std::vector<Statistic> statistics() const override {
        std::vector<Statistic> all = statistics_of(
            disk::SyntheticLoad(synthetic, storage, most_present_, plan.streams, {}, {}).measures);
        if (!replay.path.empty()) {
            std::ranges::copy(trace_statistics({}), std::back_inserter(all));
            std::ranges::copy(measured_statistics({}), std::back_inserter(all));
        }
        return all;
    }

    bool has_path() const override { return true; }

private:
    void note_unused_load_keys(Parameters& parameters) const {
        if (!replay.path.empty()) {
            note_unused_keys(parameters,
                             {"load.arrival_rate", "load.interarrival", "load.population",
                              "load.think", "load.sectors", "load.reads", "load.sequential",
                              "load.span", "load.block"},
                             {"load.trace"}, "load.trace gives the requests");
            note_unused_keys(parameters, {"run.seed", "run.generator"}, {"load.trace"},
                             "the replay of a trace draws no random numbers");
            return;
        }
        note_unused_keys(
            parameters,
            {"load.format", "load.allow_truncated", "load.device", "load.speed", "load.wrap"},
            {"load.trace"}, "there is no load.trace to replay");
        if (synthetic.population == 0) {
            note_unused_keys(parameters, {"load.think"}, {"load.population"},
                             "only the users of a load.population think");
        }
        if (synthetic.sequential == 1) {
            note_unused_keys(parameters, {"load.span", "load.block"}, {"load.sequential"},
                             "every request is sequential");
        } else if (synthetic.block) {
            note_unused_keys(parameters, {"load.span"}, {"load.block"},
                             "load.block places the requests");
        }
    }

    /// `writer` may be null.
    disk::RequestObserver keeping_first(const disk::RequestObserver& writer) {
        if (!detailed) {
            return writer;
        }
        return [this, writer](const disk::IssuedRequest& request, Time response,
                              const disk::Breakdown& time) {
            auto& cells = first_requests_.cells;
            if (cells.size() < most_path_rows * first_requests_.columns.size()) {
                cells.insert(cells.end(),
                             {request.arrived, std::string(request.write ? "write" : "read"),
                              request.block, response, time.queue});
            }
            if (writer) {
                writer(request, response, time);
            }
        };
    }

    void run_synthetic(const Control& control, const TextSink& path, Result& result) {
        const disk::RequestObserver observer = keeping_first(path_writer(path, nullptr));
        const auto make = [&](const Streams& streams, std::uint64_t replication) {
            return std::make_unique<disk::SyntheticLoad>(synthetic, storage, most_present_, streams,
                                                         replication == 0 ? observer : nullptr,
                                                         control);
        };
        findings = run_experiment(plan, make, control);
        add_findings(findings, result);
    }

    void run_trace(const Control& control, const TextSink& path, Result& result) {
        BlockTrace& requests =
            trace.emplace(replay.path, replay.format, replay.allow_truncated, control.interrupt);
        Control by_file = control;
        if (control.on_progress) {
            by_file.on_progress = [&](std::uint64_t count, double share) {
                control.on_progress(count, std::max(share, requests.share_read()));
            };
        }
        const auto make = [&](const Streams& /*streams*/, std::uint64_t /*replication*/) {
            return std::make_unique<disk::TraceLoad>(
                replay, storage, most_present_, requests, report,
                keeping_first(path_writer(path, &requests)), control);
        };
        findings = run_experiment(plan, make, by_file);
        add_findings(findings, result);
        std::ranges::copy(requests.warnings(), std::back_inserter(result.warnings));
        if (clock_is_too_coarse(requests.census())) {
            result.warnings.push_back(fmt::format(
                "{}: its clock, with a resolution of {:g} s, is too coarse for this load: {} of {} "
                "requests have the time stamp of the one before, and were issued together with it. "
                "Unless they really came together, the time in the queue is too long",
                display_name(replay.path), requests.census().tick,
                format_count(requests.census().ties), format_count(requests.census().requests)));
        }
        if (requests.ended() && fell_short()) {
            result.warnings.push_back(fmt::format(
                "the trace ended after {} requests, short of the run that was asked for",
                result.count("completions")));
        }
        std::ranges::copy(trace_statistics(requests.census()), std::back_inserter(result.stats));
        if (requests.format().measured) {
            std::ranges::copy(measured_statistics(report), std::back_inserter(result.stats));
        }
        ResultTable& table = result.tables.emplace_back(
            ResultTable{"devices", {"device", "requests", "response", "utilization"}});
        for (const auto& device : report.devices) {
            table.cells.insert(table.cells.end(),
                               {device.name, device.requests, device.response, device.utilization});
        }
    }

    /// Requests that share a time stamp queue behind each other. That matters if it is common, and
    /// if a tick of the clock is long enough for them to have been served one after another.
    bool clock_is_too_coarse(const BlockCensus& census) const {
        constexpr std::uint64_t fewest_ties = 10;
        return census.ties >= std::max(fewest_ties, census.requests / 20) &&
               census.tick / replay.speed > findings["service.mean"].number() &&
               findings["time.queue"].number() > 0.05 * findings["response.mean"].number();
    }

    /// Whether a trace that has ended did so before the plan's end.
    bool fell_short() const {
        const double wanted = plan.warm_up.value_or(0) + static_cast<double>(plan.customers);
        return !findings.partial && findings["in_flight"].number() == 0 &&
               (plan.by_time() || findings.customers < wanted);
    }

    std::uint64_t most_present_ = 0;
    ResultTable first_requests_{"requests", {"arrival", "operation", "block", "response", "queue"}};
};

} // namespace

ModelKind disk_kind() {
    return {"disk", "a hard disk, an SSD or an array, under a block trace or a synthetic load",
            "disk", [](ModelSource& source, bool /*events*/) -> std::unique_ptr<PreparedModel> {
                return std::make_unique<DiskModel>(source);
            }};
}

} // namespace strata::models
