#include <strata/memory/counting/lru_stacks.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace strata {

LruStacks::LruStacks(const Geometry& widest) : shape_(widest), lines_(widest.lines()) {}

void LruStacks::use(const Reference& reference) {
    if (reference.kind > ReferenceKind::misc) [[unlikely]] {
        maintain(reference);
        return;
    }
    const Block block = shape_.block_of(reference.address);
    const std::uint32_t depth = shape_.ways;
    Line* const stack = stack_of(block);
    Line moving{block};
    std::uint32_t place = 0;
    for (; place < depth; ++place) {
        // The fields move one by one, since a load of a whole `Line` would stall on the previous
        // access's two stores.
        moving.block = std::exchange(stack[place].block, moving.block);
        moving.clean_up_to = std::exchange(stack[place].clean_up_to, moving.clean_up_to);
        if (moving.block == block || moving.block == hole) {
            break;
        }
        writebacks_[place] += moving.clean_up_to <= place ? 1 : 0;
    }
    ++pushed_to_[place];
    if (moving.block == hole) [[unlikely]] {
        while (++place < depth && stack[place].block != block) {
        }
        moving = place < depth ? std::exchange(stack[place], {}) : moving;
    }
    const bool write = reference.kind == ReferenceKind::write;
    const bool whole = write && reference.size == shape_.line_bytes();
    stack[0].clean_up_to = write ? 0 : std::max(moving.clean_up_to, place);
    ++found_at_[whole ? whole_write : static_cast<std::size_t>(reference.kind)][place];
}

void LruStacks::maintain(const Reference& reference) {
    const Block block = shape_.block_of(reference.address);
    const bool all = reference.size == 0;
    const std::span<Line> lines = all ? std::span(lines_) : std::span(stack_of(block), shape_.ways);
    for (std::size_t index = 0; index < lines.size(); ++index) {
        Line& line = lines[index];
        if (line.block == hole || (!all && line.block != block)) {
            continue;
        }
        if (reference.kind == ReferenceKind::invalidate) {
            line = {};
            continue;
        }
        const auto own = static_cast<std::uint32_t>(index % shape_.ways);
        for (auto place = std::max(own, line.clean_up_to); place < shape_.ways; ++place) {
            ++writebacks_[place];
        }
        line.clean_up_to = shape_.ways;
    }
}

void LruStacks::reset_counts() {
    found_at_ = {};
    pushed_to_ = {};
    writebacks_ = {};
}

void LruStacks::count(std::uint32_t ways, CacheCounts& counts) const {
    const auto beyond = [ways](const ByPlace& places) {
        return std::accumulate(places.begin() + ways, places.end(), Counter{0});
    };
    ByKind& misses = counts.demand.misses.all;
    std::transform(found_at_.begin(), found_at_.begin() + whole_write, misses.counts.begin(),
                   beyond);
    counts.bytes_read = misses.total() * shape_.line_bytes();
    misses[ReferenceKind::write] += beyond(found_at_[whole_write]);
    counts.evictions = beyond(pushed_to_);
    counts.writebacks = writebacks_[ways - 1];
    counts.bytes_written = counts.writebacks * shape_.line_bytes();
}

} // namespace strata
