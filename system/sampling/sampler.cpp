#include <strata/cpu/core_driver.hpp>
#include <strata/kernel/analysis/pairing.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/random.hpp>
#include <strata/kernel/statistics/merge.hpp>
#include <strata/system/sampling/cache_warmer.hpp>
#include <strata/system/sampling/sampler.hpp>

#include <fmt/core.h>

#include <cmath>

namespace strata {
namespace {

constexpr std::uint64_t endless = Range{}.most;

/// A frame of a native trace is read from its start, so a shorter jump may save nothing.
constexpr std::uint64_t shortest_jump = std::uint64_t{1} << 20;

/// A stream that is used piece by piece. As a core's supply, it pauses at a set place.
class Cursor final : public InstructionSupply {
public:
    Cursor(SeekingFrontEnd& front_end, const OnProgress& on_progress)
        : front_end_(front_end), on_progress_(on_progress) {}

    std::uint64_t position() const { return position_; }
    bool ended() const { return ended_; }

    /// Hands `use` all that comes before `end`.
    template <class Use>
    void use_up_to(std::uint64_t end, Use use) {
        while (position_ < end && fill()) {
            const Records records = batch_.take(end - position_);
            position_ += records.size();
            use(records);
        }
    }

    /// The core is to be given all that comes before `end`. Its pipeline then stays full, unless
    /// `drains`.
    void supply_up_to(std::uint64_t end, bool drains) {
        supply_end_ = end;
        drains_ = drains;
    }

    Records next() override {
        const Records records =
            position_ < supply_end_ && fill() ? batch_.take(supply_end_ - position_) : Records{};
        position_ += records.size();
        return records;
    }

    bool pauses() const override { return !drains_; }

    void pass_up_to(std::uint64_t end) {
        if (!ended_ && end > position_ && end - position_ >= shortest_jump) {
            if (const auto reached = front_end_.seek(end)) {
                position_ = *reached;
                batch_ = {};
            }
        }
        use_up_to(end, [](Records /*passed*/) {});
    }

private:
    bool fill() {
        if (batch_.empty() && !ended_) {
            if (on_progress_) {
                on_progress_(position_);
            }
            batch_ = front_end_.next();
            ended_ = batch_.empty();
        }
        return !batch_.empty();
    }

    SeekingFrontEnd& front_end_;
    const OnProgress& on_progress_;
    Records batch_;
    std::uint64_t position_ = 0;
    bool ended_ = false;
    std::uint64_t supply_end_ = 0;
    bool drains_ = false;
};

/// The standard error of a mean over periods, each of which has one window. It comes from the
/// differences between neighbours, since a slow change of phase adds nothing to it.
class WindowSpread {
public:
    void add(double cpi, double period) {
        const double weight = windows_ == 1 ? last_period_ * last_period_ : 0;
        squares_ += windows_ == 0 ? 0 : (weight + period * period) * std::pow(cpi - last_, 2) / 2;
        total_ += period;
        last_ = cpi;
        last_period_ = period;
        ++windows_;
    }

    Spread spread() const { return {std::sqrt(squares_) / total_, windows_}; }

private:
    std::size_t windows_ = 0;
    double last_ = 0;
    double last_period_ = 0;
    double squares_ = 0;
    double total_ = 0;
};

class Sampler {
public:
    Sampler(const RunConfig& config, SeekingFrontEnd& front_end, const OnProgress& on_progress)
        : config_(config), plan_(*config.sample), stream_(front_end, on_progress),
          machine_(config, front_end.traits().registers), driver_(machine_.events()),
          statistics_(machine_.node().statistics), hierarchy_(*machine_.node().hierarchy),
          core_(*machine_.node().core), warmer_(config.memory, hierarchy_) {
        driver_.add(core_, stream_);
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
            check_warming();
        }
        return std::move(estimate_);
    }

private:
    void time_up_to(std::uint64_t end, bool drains = false) {
        stream_.supply_up_to(end, drains);
        driver_.run();
    }

    /// Warms up to `first`, and leaves in the statistics the instructions from there up to `end`.
    /// The pipeline is full at both ends. Returns how many the stream had.
    std::uint64_t measure(std::uint64_t first, std::uint64_t end, std::uint64_t warm) {
        const auto before = [](std::uint64_t place, std::uint64_t stretch) {
            return place - std::min(place, stretch);
        };
        const std::uint64_t timed_from = before(first, plan_.lead_in);
        if (stream_.position() < timed_from) {
            // Nothing is drained. A full window, or memory's backlog of writes under a stream,
            // takes far longer than a lead-in to build up again, so what is in flight waits for the
            // next.
            const std::uint64_t warm_from = before(timed_from, warm);
            const std::uint64_t left_at = stream_.position();
            stream_.pass_up_to(before(warm_from, plan_.warm_caches));
            passed_ += stream_.position() - left_at;
            warmer_.forget();
            stream_.use_up_to(warm_from, [this](Records records) { warmer_.warm(records); });
            stream_.use_up_to(timed_from, [this](Records records) { core_.warm(records); });
            last_warm_ = warm;
        }
        time_up_to(first);
        statistics_.reset();
        time_up_to(end);
        return before(stream_.position(), first);
    }

    /// Each window lies at random in its period, so that no loop can keep step with them.
    void run_windows() {
        const RunLength& length = config_.length;
        stream_.use_up_to(length.warmup, [this](Records records) { core_.warm(records); });
        const std::uint64_t origin = estimate_.extent.warmed = stream_.position();
        const std::uint64_t end = length.goal() == 0 ? endless : length.goal();
        Random dice(length.seed, "sample");
        WindowSpread spread;
        std::vector<Slice> groups(pairing::batches);
        Snapshots snapshots({"core.instructions", "core.cycles"}, Batch::capacity, 64);
        double cycles = 0;
        for (std::uint64_t start = origin; end - start >= plan_.window;) {
            const std::uint64_t period = std::min(plan_.period_at(start - origin), end - start);
            const std::uint64_t first = start + dice.below(period - plan_.window + 1);
            if (measure(first, first + plan_.window, plan_.warm_for(period)) < plan_.window) {
                break;
            }
            const auto weight = static_cast<double>(period);
            const double cpi = statistics_.value("core.cpi");
            Slice& group = groups[windows_ % groups.size()];
            group.sum += weight * statistics_.value("core.cycles");
            group.count += weight * statistics_.value("core.instructions");
            spread.add(cpi, weight);
            count(plan_.window, weight);
            while (snapshots.next_due() <= start + period - origin) {
                const auto due = static_cast<double>(snapshots.next_due());
                snapshots.take({due, cycles + cpi * (due - static_cast<double>(start - origin))});
            }
            cycles += cpi * weight;
            start += period;
        }
        stream_.use_up_to(end, [](Records /*too few for a window*/) {});
        estimate_.extent.measured = stream_.position() - origin;
        estimate_.statistics = scaled_to(estimate_.extent.measured);
        estimate_.series = snapshots.series();
        for (Snapshots::Series& series : estimate_.series) { // the last period may be cut short
            series.totals.resize(
                std::ranges::count_if(snapshots.series()[0].totals, [&](double at) {
                    return at <= static_cast<double>(estimate_.extent.measured);
                }));
        }
        if (windows_ > 1) {
            add_interval(spread.spread(), groups);
        }
    }

    void add_interval(const Spread& spread, std::span<const Slice> groups) {
        const double cpi = estimated("core.cpi");
        const double half_width = spread.half_width(plan_.confidence);
        const double least = 1.0 / config_.core.narrowest_width();
        estimate_.cpi_interval = {std::max(cpi - half_width, std::min(cpi, least)),
                                  cpi + half_width};
        estimate_.cpi_batches =
            pairing::batch_values(groups.first(std::min<std::size_t>(groups.size(), windows_)));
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
            count(length, region.weight / statistics_.value("core.instructions"));
            estimate_.regions.push_back({region, length, statistics_.value("core.cpi")});
        }
        estimate_.extent.measured = stream_.position();
        estimate_.statistics = scaled_to(measured_);
    }

    void count(std::uint64_t instructions, double weight) {
        merged_.add(statistics_.read(), weight);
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
    void check_warming() {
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

    const RunConfig& config_;
    const SamplePlan& plan_;
    Cursor stream_;
    Machine machine_;
    CoreDriver driver_;
    Statistics& statistics_;
    Hierarchy& hierarchy_;
    Core& core_;
    CacheWarmer warmer_;
    SequentialMerge merged_;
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
