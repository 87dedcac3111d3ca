#include <strata/kernel/quantity.hpp>
#include <strata/system/sampling/sample_plan.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace strata {
namespace {

constexpr std::uint64_t longest = 1'000'000'000'000'000;
constexpr std::size_t largest_file = std::size_t{1} << 20;

/// A line of either of SimPoint's files: a value, and the cluster that it belongs to.
struct Entry {
    double value;
    std::size_t line;
};

/// The reader parts fields at a comma, which in a weight may be a decimal one: "0,25 3" or "0,25".
std::vector<std::string> fields_of(const TextReader& reader, bool weights) {
    const std::vector<std::string_view>& parts = reader.fields();
    std::vector<std::string> fields(parts.begin(), parts.end());
    if (weights && parts.size() > 1 && parts[1].data() == parts[0].data() + parts[0].size() + 1 &&
        parts[1].data()[-1] == ',' && (parts.size() > 2 || parts[0] == "0")) {
        fields[0] += "." + fields[1];
        fields.erase(fields.begin() + 1);
    }
    return fields;
}

/// By cluster. Lines with a value alone are clusters 0, 1 and so on.
std::map<std::uint64_t, Entry> read_entries(const std::string& path, bool weights) {
    const std::string text = read_text_file(path, largest_file);
    const char* const form = weights ? "a weight and its cluster's number, as in \"0.25 3\""
                                     : "an interval's number and its cluster's, as in \"812 3\"";
    std::map<std::uint64_t, Entry> entries;
    try {
        TextReader reader(input_from(as_bytes(text)));
        std::size_t width = 0;
        for (bool more = reader.first_record(); more; more = reader.next()) {
            const std::vector<std::string> fields = fields_of(reader, weights);
            const auto value = parse_real(fields[0]);
            const auto cluster = fields.size() == 2 ? parse_count(fields[1])
                                                    : std::optional<std::uint64_t>(entries.size());
            width = width == 0 ? fields.size() : width;
            if (!value || !cluster || fields.size() != width || width > 2 || *value < 0 ||
                *value > longest || (!weights && *value != std::floor(*value))) {
                reader.refuse(fmt::format("is not {}", form));
            }
            if (!entries.try_emplace(*cluster, Entry{*value, reader.line_number()}).second) {
                reader.refuse(fmt::format("repeats cluster {}; keep one line", *cluster));
            }
        }
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", display_name(path), error.what()));
    }
    if (entries.empty()) {
        throw Error(fmt::format("{}: it lists no region; each line needs {}", path, form));
    }
    return entries;
}

void read_regions(const std::string& points_file, const std::string& weights_file,
                  SamplePlan& plan) {
    const auto points = read_entries(points_file, false);
    const auto weights = read_entries(weights_file, true);
    const auto check_covered = [](const auto& own, const std::string& file, const auto& other,
                                  const std::string& other_file) {
        for (const auto& [cluster, entry] : own) {
            if (!other.contains(cluster)) {
                throw Error(fmt::format("{}: line {}: cluster {} is not in {}; give the two files "
                                        "of one SimPoint run",
                                        file, entry.line, cluster, other_file));
            }
        }
    };
    check_covered(points, points_file, weights, weights_file);
    check_covered(weights, weights_file, points, points_file);
    double total = 0;
    std::set<std::uint64_t> seen;
    for (const auto& [cluster, point] : points) {
        const auto interval = static_cast<std::uint64_t>(point.value);
        if (const bool twice = !seen.insert(interval).second;
            twice || interval > longest / plan.interval) {
            throw Error(fmt::format(
                "{}: line {}: interval {} {}", points_file, point.line, interval,
                twice ? "comes twice; keep one line" : "lies beyond any trace; check --interval"));
        }
        plan.regions.push_back({interval, cluster, weights.at(cluster).value});
        total += plan.regions.back().weight;
    }
    if (total == 0) {
        throw Error(weights_file +
                    ": every weight is 0; give the share that each region stands for");
    }
    if (std::abs(total - 1) > 0.005) {
        plan.warnings.push_back(
            fmt::format("{}: the weights add up to {:.4g}, and were scaled to add up to 1",
                        weights_file, total));
    }
    for (SamplePlan::Region& region : plan.regions) {
        region.weight /= total;
    }
    std::ranges::sort(plan.regions, {}, &SamplePlan::Region::interval);
}

void read_region_keys(Parameters& parameters, const std::string& points, SamplePlan& plan) {
    const std::string beside = std::filesystem::path(points).replace_extension(".weights");
    const std::string weights =
        parameters.text("sample.weights", beside, "SimPoint's file of weights (--weights)");
    plan.interval = parameters.count64("sample.interval", 0, {0, longest},
                                       "instructions in one of SimPoint's intervals (--interval)");
    if (plan.interval == 0) {
        parameters.refuse("sample.simpoints", "needs --interval: the instructions in one interval, "
                                              "which SimPoint's files do not say");
    }
    if (std::error_code ignored; !parameters.has("sample.weights") &&
                                 std::filesystem::exists(points, ignored) &&
                                 (beside == points || !std::filesystem::exists(beside, ignored))) {
        parameters.refuse("sample.simpoints", "needs --weights: SimPoint's other file");
    }
    for (const char* key : {"sample.period", "sample.window"}) {
        parameters.let_pass(key);
        parameters.refuse_unread(key, 0, "it is for periodic windows, and not for --simpoints");
    }
    read_regions(points, weights, plan);
}

void read_window_keys(Parameters& parameters, SamplePlan& plan) {
    plan.period = parameters.count64(
        "sample.period", 0, {0, longest},
        "instructions that a window stands for; 0 lets it grow with the stream (--sample-period)");
    plan.window = parameters.count64("sample.window", 1000, {100, longest / 100},
                                     "instructions measured in each window (--sample-window)");
    if (plan.period != 0 && plan.period < plan.window) {
        parameters.refuse("sample.period",
                          fmt::format("is shorter than a window of {}; raise it", plan.window),
                          {"sample.window"});
    }
    plan.confidence =
        parameters.real("sample.confidence", 0.95, 0.5, 0.999999, "the level of the interval");
    for (const char* key : {"sample.weights", "sample.interval"}) {
        parameters.let_pass(key);
        parameters.refuse_unread(key, 0, "it needs --simpoints");
    }
}

SamplePlan read_plan(Parameters& parameters, const MachineConfig& machine) {
    SamplePlan plan;
    const std::string points =
        parameters.text("sample.simpoints", "",
                        "SimPoint's file of intervals, in place of periodic windows (--simpoints)");
    points.empty() ? read_window_keys(parameters, plan)
                   : read_region_keys(parameters, points, plan);
    plan.lead_in = parameters.count64(
        "sample.lead_in", std::max(1500U, 4 * machine.core.rob), {0, longest},
        "instructions before each window or region that are timed and not counted");
    plan.warm = parameters.parsed("sample.warm", "auto",
                                  "instructions before the lead-in that train every cache, "
                                  "predictor and prefetcher (--sample-warm)",
                                  [](const std::string& text) {
                                      const std::optional<std::uint64_t> count = parse_count(text);
                                      if (count.value_or(0) > longest ||
                                          (!count && lower_case(text) != "auto")) {
                                          throw Error("it takes auto, or a count such as 500K");
                                      }
                                      return count;
                                  });
    plan.warm_caches =
        parameters.count64("sample.warm_caches", 4'000'000, {0, longest},
                           "instructions before the full warming that train only the predictors, "
                           "the large caches and the TLBs (--sample-warm-caches)");
    if (machine.swap) {
        parameters.refuse("vm.frames", "cannot be sampled, since one page fault outlasts many "
                                       "windows; leave out one of the two");
    }
    for (const auto& [key, value] : {std::pair{"run.warmup", machine.length.warmup},
                                     {"run.instructions", machine.length.measured}}) {
        if (!points.empty() && value != 0) {
            parameters.refuse(key, "does not go with --simpoints, whose regions say what is "
                                   "measured; --sample-warm sets the warm-up of each");
        }
    }
    return plan;
}

} // namespace

// A period that is a fixed share of what came before gives a long stream of any length one
// precision, with no need to know that length.
std::uint64_t SamplePlan::period_at(std::uint64_t position) const {
    return period != 0 ? period : std::max(30 * window, position / 1000);
}

std::uint64_t SamplePlan::warm_for(std::uint64_t length) const {
    // The first level takes some 10,000 instructions to recover from the lighter warming.
    const std::uint64_t least = std::min<std::uint64_t>(length / 5, 10'000);
    return warm.value_or(regions.empty() ? std::clamp<std::uint64_t>(length / 20, least, 500'000)
                                         : 2'000'000);
}

RunConfig RunConfig::read(Parameters& parameters, const Policies& policies) {
    RunConfig config{MachineConfig::read(parameters, policies)};
    if (parameters.members("sample").empty()) {
        return config;
    }
    const bool enabled = parameters.flag("sample.enabled", true,
                                         "whether only parts of the stream are timed (--sample)");
    if (enabled) {
        config.sample = read_plan(parameters, config);
    }
    return config;
}

} // namespace strata
