#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/models/disk_summary.hpp>
#include <strata/tools/views/models/estimates.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

std::string milliseconds(double seconds) {
    return fmt::format("{:.3f}", 1e3 * seconds);
}

bool measured_nothing(const Result& result) {
    return result.number("throughput") == 0 && result.number("response.mean") == 0;
}

std::string headline(const Findings& findings, const Result& result) {
    if (measured_nothing(result)) {
        return findings.partial ? "The run was interrupted before any request completed.\n"
                                : "No request completed while the run was measured.\n";
    }
    const double half = findings["response.mean"].half_width();
    std::string text = fmt::format(
        "{}Response time {}{} ms on average, and {} ms at the 99th percentile.\n",
        findings.overload.empty() ? ""
                                  : "Overloaded, so these figures grow with the run's length.\n",
        milliseconds(result.number("response.mean")), half > 0 ? " +- " + milliseconds(half) : "",
        milliseconds(result.number("response.p99")));
    if (result.find("demerit") != nullptr) {
        text += fmt::format("Demerit {} ms against the measured times, whose mean is {} ms.\n",
                            milliseconds(result.number("demerit")),
                            milliseconds(result.number("measured.mean")));
    }
    return text;
}

std::string where_time_goes(const Result& result) {
    const double whole = result.number("response.mean");
    std::vector<Row> rows{{"Where the time goes", "ms", "", ""}};
    for (const std::string part :
         {"queue", "overhead", "write_back", "seek", "rotation", "transfer"}) {
        const double time = result.number("time." + part);
        if (time > 0 || part == "queue") {
            const double share = whole > 0 ? std::min(1.0, time / whole) : 0;
            rows.push_back(
                {"  " + part, milliseconds(time), fmt::format("{:.1f}%", 100 * share), bar(share)});
        }
    }
    return aligned(rows, "lrrl");
}

std::string distribution(const Result& result) {
    std::vector<Row> rows{{"Response, ms", "mean", "p50", "p90", "p95", "p99", "max"}};
    for (const std::string name : {"response", "measured"}) {
        if (result.find(name + ".mean") != nullptr) {
            Row row{name == "response" ? "  simulated" : "  measured"};
            for (std::size_t column = 1; column < rows[0].size(); ++column) {
                row.push_back(milliseconds(result.number(name + "." + rows[0][column])));
            }
            rows.push_back(std::move(row));
        }
    }
    return aligned(rows, "lrrrrrr");
}

std::vector<Row> replay_rows(const disk::ReplaySpec& spec, const BlockTrace& trace,
                             const disk::ReplayReport& report) {
    const BlockCensus& census = trace.census();
    const InputDescription input{spec.path, trace.format().name, trace.wrappers()};
    std::vector<Row> rows{
        {"Trace", fmt::format("{} ({}){}", display_name(spec.path), input.kind(),
                              trace.ended() ? "" : ", as far as it was read")},
        {"", fmt::format("{} requests, {} reads, {} device{}, {} bytes, over {:.6f} s",
                         format_count(census.requests), format_count(census.reads),
                         census.devices.size(), census.devices.size() == 1 ? "" : "s",
                         format_count(census.bytes), census.span)}};
    if (report.devices.size() > 1) {
        const auto busiest =
            std::ranges::max(report.devices, {}, &disk::ReplayReport::Device::utilization);
        rows.push_back(
            {"Devices",
             fmt::format("each has its own storage; the busiest is {}, at {:.1f}% with {}",
                         busiest.name, 100 * busiest.utilization,
                         busiest.requests == 0
                             ? "no request completed"
                             : "a response time of " + milliseconds(busiest.response) + " ms")});
    }
    return rows;
}

Row synthetic_row(const disk::SyntheticSpec& synthetic) {
    const std::string source =
        synthetic.population > 0
            ? fmt::format("a closed population of {}", format_count(synthetic.population))
            : "open arrivals";
    return {"Load",
            fmt::format("{}; {:g}% reads, {:g}% sequential, {} sectors", source,
                        100 * synthetic.reads, 100 * synthetic.sequential, synthetic.sectors.text)};
}

} // namespace

std::string summarize_disk(const models::DiskDetails& model, const Result& result) {
    const StorageConfig& storage = model.storage;
    const std::vector<Row> load = model.trace
                                      ? replay_rows(model.replay, *model.trace, model.report)
                                      : std::vector<Row>{synthetic_row(model.synthetic)};
    const auto bytes = static_cast<double>(storage.blocks() * sector_bytes);
    std::vector<Row> rows{{"Storage", fmt::format("{}; {} {}B", storage.description(),
                                                  format_real(bytes / (bytes < 1e9 ? 1e6 : 1e9), 4),
                                                  bytes < 1e9 ? 'M' : 'G')}};
    rows.insert(rows.end(), load.begin(), load.end());
    if (measured_nothing(result)) {
        describe_run(model.plan, model.findings, "requests", rows);
        return headline(model.findings, result) + "\n" + aligned(rows, "ll");
    }
    rows.push_back({"Served", fmt::format("{} requests and {} MB a second; {:.1f}% busy",
                                          format_real(result.number("throughput"), 4),
                                          format_real(result.number("bandwidth") / 1e6, 3),
                                          100 * result.number("utilization"))});
    if (result.number("seek.cylinders") > 0 || result.number("cache.hit_rate") > 0) {
        const std::string hits = result.find("cache.hit_rate")->value.is_undefined()
                                     ? "no reads"
                                     : fmt::format("{:.1f}% of reads hit in the cache",
                                                   100 * result.number("cache.hit_rate"));
        rows.push_back({"Drives", fmt::format("{}; {} cylinders crossed", hits,
                                              result.count("seek.cylinders"))});
    }
    describe_run(model.plan, model.findings, "requests", rows);
    return headline(model.findings, result) + "\n" + aligned(rows, "ll") + "\n" +
           where_time_goes(result) + "\n" + distribution(result);
}

} // namespace strata
