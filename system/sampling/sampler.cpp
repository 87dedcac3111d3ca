#include <strata/cpu/core_driver.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/random.hpp>
#include <strata/kernel/statistics/merge.hpp>
#include <strata/system/sampling/cache_warmer.hpp>
#include <strata/system/sampling/sampler.hpp>
#include <strata/system/sampling/stream_cursor.hpp>
#include <strata/system/sampling/window_estimator.hpp>

#include <fmt/core.h>

#include <cmath>

namespace strata {
namespace {

constexpr std::uint64_t endless = Range{}.most;

class Sampler {
public:
    Sampler(const RunConfig& config, SeekingFrontEnd& front_end, const OnProgress& on_progress)
        : config_(config), plan_(*config.sample), stream_(front_end, on_progress),
          machine_(config, front_end.traits().registers), driver_(machine_.events()),
          statistics_(machine_.node().statistics), hierarchy_(*machine_.node().hierarchy),
          core_(*machine_.node().core), warmer_(config.memory, hierarchy_) {
        driver_.add(core_, stream_);
        stream_.on_supply = [this](Records records) { watch(records); };
    }

    SampleEstimate run() {
        estimate_.warnings = plan_.warnings;
        plan_.regions.empty() ? run_windows() : run_regions();
        estimate_.extent.stream_ended = stream_.ended();
        if (windows_ > 0) {
            estimate_.statistics.insert(
                estimate_.statistics.end(),
                {{"sample.windows", "windows", "windows or regions that were measured", windows_},
                 {"sample.instructions", "instructions", "measured in them", measured_},
                 {"sample.passed", "instructions", "passed over with no warming", passed_}});
            check_cache_warming();
            check_predictor_warming();
        }
        return std::move(estimate_);
    }

private:
    void time_up_to(std::uint64_t end, bool drains = false) {
        stream_.supply_up_to(end, drains);
        driver_.run();
    }

    static std::uint64_t before(std::uint64_t place, std::uint64_t stretch) {
        return place - std::min(place, stretch);
    }

    void watch(Records records) {
        references_ += records.references.size();
        warmer_.watch(records);
    }

    void warm_fully_up_to(std::uint64_t end) {
        stream_.use_up_to(end, [this](Records records) {
            watch(records);
            core_.warm(records);
        });
    }

    /// Predictors forget within some thousands of instructions and learn over hundreds of
    /// thousands, so they see every branch that the large caches are warmed for.
    void warm_lightly_up_to(std::uint64_t end) {
        stream_.use_up_to(end, [this](Records records) {
            references_ += records.references.size();
            warmer_.warm(records);
            core_.warm_predictors(records);
        });
    }

    /// The controls of all that has been read. The last one is for `measure` to fill in.
    Controls controls_so_far() const {
        const BranchTotals branches = core_.branch_totals();
        const CacheWarmer::Misses& misses = warmer_.misses();
        const std::array<Counter, control_count> counts{
            branches.mispredictions, misses.last_level, misses.data,      misses.code,
            branches.branches,       references_,       misses.last_level};
        Controls controls{};
        std::ranges::transform(counts, controls.begin(),
                               [](Counter count) { return static_cast<double>(count); });
        return controls;
    }

    /// Warms up to `first`, and leaves in the statistics the instructions from there up to `end`,
    /// and in `window_controls_` their controls. The pipeline is full at both ends. Returns how
    /// many the stream had.
    std::uint64_t measure(std::uint64_t first, std::uint64_t end, std::uint64_t warm) {
        const std::uint64_t timed_from = before(first, plan_.lead_in);
        if (stream_.position() < timed_from) {
            // Nothing is drained. A full window, or memory's backlog of writes under a stream,
            // takes far longer than a lead-in to build up again, so what is in flight waits for the
            // next.
            const std::uint64_t warm_from = before(timed_from, warm);
            const std::uint64_t left_at = stream_.position();
            stream_.pass_up_to(before(warm_from, plan_.warm_caches));
            passed_ += stream_.position() - left_at;
            warmer_.refresh();
            // Once more near the end, so that the first level holds the lines that were used last.
            if (const std::uint64_t again = before(warm_from, 2 * warm);
                again > stream_.position()) {
                warm_lightly_up_to(again);
                warmer_.refresh();
            }
            warm_lightly_up_to(warm_from);
            warm_fully_up_to(timed_from);
            last_warm_ = warm;
        }

        // A miss stalls fetch only when the ROB has filled behind it, so the last control counts
        // the misses of a stretch that lies that much earlier.
        const std::uint64_t lag =
            std::min({std::uint64_t{config_.core.rob}, plan_.lead_in, (end - first) / 2});
        const auto controls_at = [&](std::uint64_t place) {
            time_up_to(before(place, lag));
            const double lagged = controls_so_far().back();
            time_up_to(place);
            Controls controls = controls_so_far();
            controls.back() = lagged;
            return controls;
        };
        const Controls at_first = controls_at(first);
        statistics_.reset();
        std::ranges::transform(controls_at(end), at_first, window_controls_.begin(), std::minus());
        return before(stream_.position(), first);
    }

    /// Each window lies at random in its period, so that no loop can keep step with them.
    void run_windows() {
        const RunLength& length = config_.length;
        warm_fully_up_to(length.warmup);
        const std::uint64_t origin = estimate_.extent.warmed = stream_.position();
        const Controls at_origin = controls_so_far();
        const std::uint64_t end = length.goal() == 0 ? endless : length.goal();
        Random dice(length.seed, "sample");
        WindowEstimator estimator;
        Snapshots snapshots({"core.instructions", "core.cycles"}, Batch::capacity, 64);
        double cycles = 0;
        std::uint64_t start = origin;
        while (end - start >= plan_.window) {
            const std::uint64_t period = std::min(plan_.period_at(start - origin), end - start);
            const std::uint64_t first = start + dice.below(period - plan_.window + 1);
            if (measure(first, first + plan_.window, plan_.warm_for(period)) < plan_.window) {
                break;
            }
            const auto weight = static_cast<double>(period);
            const double cpi = statistics_.value("core.cpi");
            estimator.add(statistics_.read(), window_controls_, weight);
            count(plan_.window);
            while (snapshots.next_due() <= start + period - origin) {
                const auto due = static_cast<double>(snapshots.next_due());
                snapshots.take({due, cycles + cpi * (due - static_cast<double>(start - origin))});
            }
            cycles += cpi * weight;
            start += period;
        }
        warm_lightly_up_to(end); // too few for a window, but they have controls
        const std::uint64_t measured = estimate_.extent.measured = stream_.position() - origin;
        if (windows_ == 0) {
            return;
        }

        const WindowEstimator::Estimate found = estimator.finish(expected_controls(at_origin));
        merged_ = found.statistics;
        estimate_.statistics = scaled_to(measured);
        estimate_.series = snapshots.series();
        for (Snapshots::Series& series : estimate_.series) { // the last period may be cut short
            series.totals.resize(
                std::ranges::count_if(snapshots.series()[0].totals, [&](double at) {
                    return at <= static_cast<double>(measured);
                }));
        }
        if (windows_ > 1) {
            const double cpi = estimated("core.cpi");
            const double half_width = found.cpi_spread.half_width(plan_.confidence);
            const double least = 1.0 / config_.core.narrowest_width();
            estimate_.cpi_interval = {std::max(cpi - half_width, std::min(cpi, least)),
                                      cpi + half_width};
            estimate_.cpi_batches = found.cpi_batches;
        }
    }

    /// The run's controls for each stretch of a window's length. They are not known if anything was
    /// skipped, and not worth knowing if the windows lie so close that they disturb each other's.
    std::optional<Controls> expected_controls(const Controls& at_origin) const {
        if (passed_ > 0 || plan_.period_at(0) < 10 * plan_.window) {
            return std::nullopt;
        }
        const double share = ratio(plan_.window, estimate_.extent.measured);
        Controls expected{};
        std::ranges::transform(controls_so_far(), at_origin, expected.begin(),
                               [share](double now, double then) { return share * (now - then); });
        return expected;
    }

    void run_regions() {
        for (const SamplePlan::Region& region : plan_.regions) {
            const std::uint64_t first = region.interval * plan_.interval;
            const std::uint64_t length =
                measure(first, first + plan_.interval, plan_.warm_for(plan_.interval));
            if (length == 0) {
                break;
            }
            if (statistics_.value("core.instructions") == 0 || stream_.ended()) {
                time_up_to(stream_.position(), true);
            }
            merged_.add(statistics_.read(), region.weight / statistics_.value("core.instructions"));
            count(length);
            estimate_.regions.push_back({region, length, statistics_.value("core.cpi")});
        }
        estimate_.extent.measured = stream_.position();
        estimate_.statistics = scaled_to(measured_);
    }

    void count(std::uint64_t instructions) {
        measured_ += instructions;
        ++windows_;
    }

    std::vector<Statistic> scaled_to(std::uint64_t instructions) const {
        return core_first(merged_.scaled_to("core.instructions", instructions));
    }

    double estimated(const std::string& name) const {
        return std::ranges::find(estimate_.statistics, name, &Statistic::name)->number();
    }

    /// Lines that the warming did not replace are left from before the gap, and may be wrong.
    void check_cache_warming() {
        const HierarchyConfig& memory = config_.memory;
        if (passed_ == 0 || memory.data_path.empty()) {
            return;
        }
        const CacheConfig& last = memory.caches[memory.data_path.back()];
        const double fills =
            estimated(last.name + ".line_fetches") / estimated("core.instructions");
        const double needed = static_cast<double>(last.geometry.lines()) / fills;
        const auto stretch = static_cast<double>(plan_.warm_caches + last_warm_ + plan_.lead_in);
        const double share =
            estimated("cpi." + hierarchy_.level_names().back()) / estimated("core.cpi");
        if (share > 0.02 && fills > 0 && stretch < needed) {
            estimate_.warnings.push_back(fmt::format(
                "the warming may be too short: it refills {:.0f}% of {}, whose misses take {:.0f}% "
                "of the cycles; try --sample-warm-caches {:.0f}M",
                100 * stretch / needed, last.name, 100 * share, std::ceil(2 * needed / 1e6)));
        }
    }

    /// A program with much code goes on teaching its predictors for about a million instructions.
    void check_predictor_warming() {
        constexpr std::uint64_t enough = 1'000'000;
        const std::uint64_t stretch = plan_.warm_caches + last_warm_ + plan_.lead_in;
        const double share = estimated("cpi.branches") / estimated("core.cpi");
        if (passed_ > 0 && stretch < enough && share > 0.02) {
            estimate_.warnings.push_back(fmt::format(
                "the warming may be too short: the branch predictors see only {} instructions "
                "after each gap, and mispredictions take {:.0f}% of the cycles; try "
                "--sample-warm-caches 2M",
                format_count(stretch), 100 * share));
        }
    }

    const RunConfig& config_;
    const SamplePlan& plan_;
    StreamCursor stream_;
    Machine machine_;
    CoreDriver driver_;
    Statistics& statistics_;
    Hierarchy& hierarchy_;
    Core& core_;
    CacheWarmer warmer_;
    SequentialMerge merged_;
    Counter references_ = 0;
    Controls window_controls_{};
    Counter windows_ = 0;
    Counter measured_ = 0;
    Counter passed_ = 0;
    std::uint64_t last_warm_ = 0;
    SampleEstimate estimate_;
};

} // namespace

SampleEstimate run_sampled(const RunConfig& config, SeekingFrontEnd& front_end,
                           const OnProgress& on_progress) {
    return Sampler(config, front_end, on_progress).run();
}

} // namespace strata
