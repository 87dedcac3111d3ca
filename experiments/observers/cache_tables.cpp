#include <strata/experiments/observers/cache_tables.hpp>

#include <fmt/core.h>

namespace strata {

void AccessTable::on_begin() {
    ++depth_;
    if (next_ != nullptr) {
        next_->on_begin();
    }
}

void AccessTable::on_end(const CountingCache& cache, const AccessEvent& event) {
    constexpr std::size_t most_rows = 1000;
    const Geometry& geometry = cache.config().geometry;
    const Block block = geometry.block_of(event.address);
    if (--depth_ == 0 && !event.prefetch && table.rows() < most_rows) {
        using Cell = ResultTable::Cell;
        const auto tag = [&](Block of) { return static_cast<std::uint64_t>(of) / geometry.sets; };
        table.cells.insert(
            table.cells.end(),
            {event.address, tag(block), std::uint64_t{geometry.set_of(block)},
             event.address - geometry.address_of(block), event.hit,
             std::string(event.hit ? "hit" : "miss"),
             std::string(event.miss_class
                             ? miss_class_names[static_cast<std::size_t>(*event.miss_class)]
                             : ""),
             event.evicted ? Cell(tag(*event.evicted)) : Cell(std::string())});
    }
    if (next_ != nullptr) {
        next_->on_end(cache, event);
    }
}

void AccessTable::on_removed(const CountingCache& cache, Block block) {
    if (next_ != nullptr) {
        next_->on_removed(cache, block);
    }
}

std::string tag_text(const Geometry& geometry, Block block, bool decimal) {
    const std::uint64_t tag = static_cast<std::uint64_t>(block) / geometry.sets;
    return decimal ? std::to_string(tag) : fmt::format("{:x}", tag);
}

ResultTable contents_table(const CountingCache& cache) {
    const Geometry& geometry = cache.config().geometry;
    ResultTable table{cache.config().name + ".contents", {"set", "way", "tag", "dirty"}};
    for (SetIndex set = 0; set < geometry.sets; ++set) {
        for (Way way = 0; way < geometry.ways; ++way) {
            if (const Place place = cache.tags().at(set, way); place.hit()) {
                table.cells.insert(table.cells.end(),
                                   {std::uint64_t{set}, std::uint64_t{way},
                                    "0x" + tag_text(geometry, place.block, false),
                                    cache.is_dirty(place)});
            }
        }
    }
    return table;
}

ResultTable curve_table(const MissCurve& curve, const CurveConfig& config) {
    ResultTable table{"curve", {"size", "sets", "ways", "misses", "miss_rate"}};
    std::pair<std::uint64_t, std::uint64_t> last;
    for (const MissCurve::Point& point : curve.points()) {
        const std::uint64_t ways = point.ways == unlimited ? point.lines : point.ways;
        if (std::exchange(last, {point.lines, ways}) != std::pair(point.lines, ways)) {
            table.cells.insert(table.cells.end(),
                               {point.lines << config.line_bits, point.lines / ways, ways,
                                point.misses, ratio(point.misses, curve.accesses())});
        }
    }
    return table;
}

} // namespace strata
