/// Least-recently-used replacement, in a header so that a tag store can inline its hits.
#pragma once

#include <strata/memory/replacement/replacement.hpp>

namespace strata {

/// LRU for up to 16 ways. A set's LRU stack is one word, with four bits for each way and the MRU
/// way lowest. No step loops or branches, and the stacks of a large cache still fit in the host's
/// cache.
class PackedLru final : public Replacement {
public:
    static constexpr Way most_ways = 16;

    explicit PackedLru(const Geometry& geometry)
        : oldest_shift_(4 * (geometry.ways - 1)), orders_(geometry.sets, 0xfedcba9876543210) {}

    static std::uint64_t touched(std::uint64_t order, Way way) {
        constexpr std::uint64_t ones = 0x1111111111111111;
        // The lowest digit that XOR makes 0 is the way's; `moved` covers it and those below.
        const std::uint64_t others = order ^ way * ones;
        const std::uint64_t zeros = (others - ones) & ~others & ones << 3;
        const std::uint64_t moved = zeros ^ (zeros - 1);
        return order ^ ((order ^ (order << 4 | way)) & moved);
    }

    Way newest(SetIndex set) const { return static_cast<Way>(orders_[set] & 15); }

    void touch(SetIndex set, Way way) { orders_[set] = touched(orders_[set], way); }

    /// Moves an invalidated way to the LRU position. A set thus has an empty way exactly when its
    /// oldest way is empty.
    void make_oldest(SetIndex set, Way way) {
        touch(set, way);
        orders_[set] = (orders_[set] >> 4 & ((std::uint64_t{1} << oldest_shift_) - 1)) |
                       std::uint64_t{way} << oldest_shift_;
    }

    /// Makes the oldest way the newest, and returns it. Digits that shift beyond the set's ways are
    /// never read, since `touch` takes the lowest digit that matches.
    Way replace(SetIndex set) {
        const Way way = victim(set);
        orders_[set] = orders_[set] << 4 | way;
        return way;
    }

    void on_hit(const LineEvent& hit) override { touch(hit.set, hit.way); }
    void on_fill(const LineEvent& fill) override { on_hit(fill); }
    Way victim(SetIndex set) override {
        return static_cast<Way>(orders_[set] >> oldest_shift_ & 15);
    }
    bool is_plain() const override { return true; }
    std::vector<Way> order(SetIndex set) const override;

private:
    friend class BranchlessTags;

    unsigned oldest_shift_;
    std::vector<std::uint64_t> orders_;
};

/// Makes the form of LRU that suits the associativity.
std::unique_ptr<Replacement> make_lru(const Geometry& geometry);

} // namespace strata
