#include <strata/tools/views/machine/cache_summary.hpp>
#include <strata/tools/views/machine/explanation.hpp>

#include <fmt/core.h>

#include <bit>

namespace strata {
namespace {

std::string split_of(const CacheConfig& cache) {
    const Geometry& geometry = cache.geometry;
    const std::string set = std::has_single_bit(geometry.sets)
                                ? fmt::format("{} set bits", std::countr_zero(geometry.sets))
                                : fmt::format("line number mod {}", geometry.sets);
    return fmt::format("{}: {}; address = tag | {} | {} offset bits\n", cache.name,
                       describe_shape(geometry), set, geometry.line_bits);
}

std::string outcome_of(const AccessEvent& event) {
    if (event.victim_from_above) {
        return "kept";
    }
    if (event.hit) {
        return "hit";
    }
    const std::string miss = event.had_line ? "part miss" : "miss";
    return event.miss_class
               ? fmt::format("{}, {}", miss,
                             miss_class_names[static_cast<std::size_t>(*event.miss_class)])
               : miss;
}

} // namespace

Explanation::Explanation(const CountingConfig& config, bool decimal, Sink sink)
    : decimal_(decimal), classified_(!config.caches.empty() && config.caches[0].classify),
      sink_(std::move(sink)) {
    for (const CacheConfig& cache : config.caches) {
        sink_(split_of(cache));
        level_width_ = std::max(level_width_, cache.name.size());
    }
    sink_(fmt::format("Addresses and tags are {}. * is dirty. Where the policy has an order, a set "
                      "starts with its next victim.\n\n",
                      decimal ? "decimal" : "hexadecimal"));
    sink_(line({"#", "level", "access", "address", "tag", "set", "offset", "result", "victim",
                "set afterwards"}));
}

std::string Explanation::line(const Cells& cells) const {
    const std::string text =
        fmt::format("{:>5}  {:{}}  {:8} {:>9} {:>8} {:>4} {:>6}  {:{}} {:>9}  {}", cells[0],
                    cells[1], level_width_, cells[2], cells[3], cells[4], cells[5], cells[6],
                    cells[7], classified_ ? 16 : 7, cells[8], cells[9]);
    return text.substr(0, text.find_last_not_of(' ') + 1) + "\n";
}

std::string Explanation::set_text(const CountingCache& cache, SetIndex set) const {
    constexpr Way widest_shown = 64;
    const Geometry& geometry = cache.config().geometry;
    if (geometry.ways > widest_shown) {
        return "(too wide to show)";
    }
    std::string text;
    for (const Place& place : cache.tags().in_order(set)) {
        const std::string state = cache.tags().replacement().state(set, place.way);
        text += tag_text(geometry, place.block, decimal_) + (cache.is_dirty(place) ? "*" : "") +
                (state.empty() ? " " : " (" + state + ") ");
    }
    return text;
}

void Explanation::on_begin() {
    open_.push_back(lines_.size());
    lines_.emplace_back();
}

void Explanation::on_end(const CountingCache& cache, const AccessEvent& event) {
    const Geometry& geometry = cache.config().geometry;
    const Block block = geometry.block_of(event.address);
    const SetIndex set = geometry.set_of(block);
    const std::string_view kind = event.prefetch            ? "prefetch"
                                  : event.victim_from_above ? "victim"
                                                            : name_of(event.kind);
    lines_[open_.back()] =
        line({open_.size() == 1 && !event.prefetch ? std::to_string(number_++) : "",
              cache.config().name, std::string(kind),
              decimal_ ? std::to_string(event.address) : fmt::format("{:x}", event.address),
              tag_text(geometry, block, decimal_), std::to_string(set),
              std::to_string(event.address - geometry.address_of(block)), outcome_of(event),
              event.evicted
                  ? tag_text(geometry, *event.evicted, decimal_) + (event.evicted_dirty ? "*" : "")
                  : "",
              set_text(cache, set)});
    open_.pop_back();
    flush_if_done();
}

void Explanation::on_removed(const CountingCache& cache, Block block) {
    const Geometry& geometry = cache.config().geometry;
    const SetIndex set = geometry.set_of(block);
    lines_.push_back(line({"", cache.config().name, "", "", tag_text(geometry, block, decimal_),
                           std::to_string(set), "", "removed", "", set_text(cache, set)}));
    flush_if_done();
}

void Explanation::flush_if_done() {
    if (open_.empty()) {
        std::for_each(lines_.begin(), lines_.end(), std::ref(sink_));
        lines_.clear();
    }
}

} // namespace strata
