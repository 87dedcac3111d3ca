#include <strata/kernel/error.hpp>
#include <strata/memory/counting/reuse_distance.hpp>

namespace strata {
namespace {

constexpr std::size_t first_times = 1024;
constexpr std::uint32_t most_blocks = 1U << 29;

} // namespace

ReuseDistance::ReuseDistance()
    : last_use_(first_times), block_at_(first_times), tree_(first_times + 1) {}

std::optional<std::uint64_t> ReuseDistance::use(Block block) {
    if (now_ == block_at_.size()) {
        renumber();
    }
    const std::uint32_t before = last_use_.find(block);
    std::optional<std::uint64_t> distance;
    if (before == no_way) {
        ++blocks_;
    } else {
        distance = blocks_ - marks_up_to(before);
        add(before, ~std::uint32_t{0});
    }
    add(now_, 1);
    block_at_[now_] = block;
    last_use_.insert(block, now_++);
    return distance;
}

void ReuseDistance::add(std::uint32_t time, std::uint32_t change) {
    for (std::size_t node = std::size_t{time} + 1; node < tree_.size(); node += node & -node) {
        tree_[node] += change;
    }
}

std::uint32_t ReuseDistance::marks_up_to(std::uint32_t time) const {
    std::uint32_t marks = 0;
    for (std::size_t node = std::size_t{time} + 1; node > 0; node &= node - 1) {
        marks += tree_[node];
    }
    return marks;
}

void ReuseDistance::renumber() {
    if (blocks_ > most_blocks) {
        throw Error("the trace touches more than 2^29 lines; make the lines longer");
    }
    const std::size_t times = std::max(first_times, 2 * std::size_t{blocks_});
    BlockIndex renumbered(times);
    std::uint32_t kept = 0;
    for (std::uint32_t time = 0; time < now_; ++time) {
        if (const Block block = block_at_[time]; last_use_.find(block) == time) {
            block_at_[kept] = block;
            renumbered.insert(block, kept++);
        }
    }
    last_use_ = std::move(renumbered);
    now_ = kept;
    block_at_.resize(times);
    tree_.resize(times + 1);
    // A Fenwick node counts the marks from its index less its lowest bit up to its index. Only the
    // first `kept` times are marked.
    for (std::size_t node = 1; node <= times; ++node) {
        tree_[node] = static_cast<std::uint32_t>(std::min<std::size_t>(node, kept) -
                                                 std::min<std::size_t>(node & (node - 1), kept));
    }
}

} // namespace strata
