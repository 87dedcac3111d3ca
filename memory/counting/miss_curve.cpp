#include <strata/memory/counting/miss_curve.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace strata {

CurveConfig CurveConfig::read(Parameters& parameters, const CountingConfig& counting) {
    constexpr std::uint64_t usual_lines = 1U << 18;
    CurveConfig config{.line_bits = counting.line_bits(), .rules = counting.rules};
    config.largest =
        parameters.count("curve.lines", usual_lines, {1, Geometry::most_lines, false, true},
                         "--curve: lines in the largest cache");
    config.most_ways =
        parameters.count("curve.ways", counting.paging ? 0 : 16, {0, 64},
                         "--curve: the highest associativity, besides fully associative");
    const bool unified = !counting.data_path.empty() && !counting.instruction_path.empty() &&
                         counting.data_path[0] == counting.instruction_path[0];
    const std::string chosen =
        parameters.choice("curve.references", unified ? "all" : "data", {"data", "fetches", "all"},
                          "--curve: which references the miss curve counts");
    config.fetches = chosen != "data" && counting.rules.fetches;
    config.data = chosen != "fetches";
    return config;
}

MissCurve::MissCurve(const CurveConfig& config) : config_(config) {
    for (std::uint64_t sets = 1; sets <= config.largest && config.most_ways > 0; sets *= 2) {
        const auto depth = static_cast<std::uint32_t>(
            std::min<std::uint64_t>(config.most_ways, config.largest / sets));
        levels_.push_back({sets, depth, std::vector<Block>(sets * depth),
                           std::vector<std::uint32_t>(sets), std::vector<Counter>(depth + 1)});
    }
}

void MissCurve::report_to(Statistics& statistics) {
    statistics.add("curve.accesses", "accesses", "accesses that the miss curve counts", accesses_);
    for (Level& level : levels_) {
        std::for_each(level.found_at.begin(), level.found_at.end(),
                      [&](Counter& each) { statistics.add_unnamed(each); });
    }
    statistics.add_count("reuse.first", "accesses", "first uses of a line", [this] {
        return accesses_ - std::accumulate(reuse_.begin(), reuse_.end(), Counter{0});
    });
    for (std::size_t bin = 0; bin < reuse_.size(); ++bin) {
        statistics.add(
            fmt::format("reuse.below_{}", std::uint64_t{1} << bin), "accesses",
            "accesses whose reuse distance in lines is below this number, and at least half of it",
            reuse_[bin]);
    }
}

void MissCurve::feed(Records records) {
    for (const Reference& reference : records.references) {
        const bool is_access =
            reference.kind <= ReferenceKind::misc || reference.kind == ReferenceKind::modify;
        if (!is_access ||
            !(reference.kind == ReferenceKind::fetch ? config_.fetches : config_.data)) {
            continue;
        }
        const Address end =
            reference.address + (config_.rules.sizes ? std::max(reference.size, 1U) - 1 : 0);
        const bool twice = reference.kind == ReferenceKind::modify && !config_.rules.modify_is_read;
        for (int round = twice ? 2 : 1; round > 0; --round) {
            for (Address at = reference.address;; at += Address{1} << config_.line_bits) {
                use(Block{at >> config_.line_bits});
                if (at >> config_.line_bits == end >> config_.line_bits) {
                    break;
                }
            }
        }
    }
}

void MissCurve::use(Block block) {
    ++accesses_;
    if (std::exchange(latest_, block) == block) {
        ++reuse_[0];
        return;
    }
    if (const auto distance = distances_.use(block)) {
        ++reuse_[static_cast<std::size_t>(std::bit_width(*distance))];
    }
    for (Level& level : levels_) {
        const std::uint64_t set = static_cast<std::uint64_t>(block) & (level.sets - 1);
        Block* const stack = &level.stacks[set * level.depth];
        std::uint32_t& height = level.heights[set];
        if (height > 0 && stack[0] == block) {
            return; // an MRU block is also MRU in every cache with more sets
        }
        // Each block moves down one place, until the one that moves is the block itself.
        Block moving = block;
        std::uint32_t place = 0;
        for (; place < height && (moving = std::exchange(stack[place], moving)) != block; ++place) {
        }
        ++level.found_at[place < height ? place : level.depth];
        if (place == height && height < level.depth) {
            stack[height++] = moving;
        }
    }
}

std::vector<MissCurve::Point> MissCurve::points() const {
    std::vector<Point> all;
    for (const Level& level : levels_) {
        for (std::uint32_t ways = 1; ways <= level.depth; ++ways) {
            all.push_back(
                {level.sets * ways, ways,
                 std::accumulate(level.found_at.begin() + ways, level.found_at.end(), Counter{0})});
        }
    }
    Counter misses = accesses_;
    for (std::size_t bin = 0; std::uint64_t{1} << bin <= config_.largest; ++bin) {
        all.push_back({std::uint64_t{1} << bin, unlimited, misses -= reuse_[bin]});
    }
    std::sort(all.begin(), all.end(), [](const Point& a, const Point& b) {
        return std::pair(a.lines, a.ways) < std::pair(b.lines, b.ways);
    });
    return all;
}

} // namespace strata
