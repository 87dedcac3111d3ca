#include <strata/experiments/results/table.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/tools/views/machine/curve.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace strata {
namespace {

std::string draw_misses(const MissCurve& curve, const CurveConfig& config, bool in_frames,
                        Counter first_uses) {
    Row heading{in_frames ? "frames" : "size"};
    for (std::uint32_t ways = 1; ways <= config.most_ways; ways *= 2) {
        heading.push_back(fmt::format("{}-way", ways));
    }
    heading.insert(heading.end(), {in_frames ? "faults" : "full", "rate"});
    std::vector<Row> rows{heading};
    Row row(heading.size());
    Counter most = 0;
    for (const MissCurve::Point& point : curve.points()) {
        if (!std::has_single_bit(point.lines)) {
            continue;
        }
        const bool full = point.ways == unlimited;
        row[full ? row.size() - 2 : static_cast<std::size_t>(std::bit_width(point.ways))] =
            format_count(point.misses);
        most = std::max(most, point.ways == 1 ? 0 : point.misses);
        if (full) {
            row.front() = in_frames ? std::to_string(point.lines)
                                    : format_size(point.lines << config.line_bits);
            row.back() = fmt::format("{:.2f}%", 100 * ratio(point.misses, curve.accesses()));
            rows.push_back(std::exchange(row, Row(heading.size())));
            if (std::exchange(most, 0) == first_uses) {
                break;
            }
        }
    }
    return aligned(rows, std::string(heading.size(), 'r'), "  ");
}

} // namespace

std::string draw_curve(const MissCurve& curve, const CurveConfig& config, bool in_frames) {
    const auto& reuse = curve.reuse();
    const Counter first_uses =
        curve.accesses() - std::accumulate(reuse.begin(), reuse.end(), Counter{0});
    std::vector<Row> rows;
    const auto add = [&](const std::string& label, Counter count) {
        rows.push_back({label, format_count(count), bar(ratio(count, curve.accesses()))});
    };
    for (std::size_t bin = 0;
         std::any_of(reuse.begin() + bin, reuse.end(), [](Counter each) { return each > 0; });
         ++bin) {
        add(bin < 2 ? std::to_string(bin) : fmt::format("{}-{}", 1U << (bin - 1), (1U << bin) - 1),
            reuse[bin]);
    }
    add("first use", first_uses);
    const char* chosen = config.data ? (config.fetches ? "accesses" : "data accesses") : "fetches";
    return fmt::format("LRU misses in {} {}\n{}\nReuse distance: other {} used in between\n{}",
                       format_count(curve.accesses()), chosen,
                       draw_misses(curve, config, in_frames, first_uses),
                       in_frames ? "pages" : "lines", aligned(rows, "rrl", "  "));
}

} // namespace strata
