/// Least-recently-used replacement, in a header so that a tag store can inline its hits.
#pragma once

#include <strata/memory/replacement.hpp>

namespace strata {

/// For narrow sets: a hit stores one time stamp, and only an eviction looks at the whole set.
class StampedLru final : public Replacement {
public:
    explicit StampedLru(const Geometry& geometry) : geometry_(geometry), used_(geometry.lines()) {}

    /// `line` is a `Geometry::index`.
    void touch(std::size_t line) { used_[line] = ++clock_; }

    void on_hit(const LineEvent& hit) override { touch(geometry_.index(hit.set, hit.way)); }
    void on_fill(const LineEvent& fill) override { on_hit(fill); }
    Way victim(SetIndex set) override;

private:
    Geometry geometry_;
    std::vector<std::uint64_t> used_;
    std::uint64_t clock_ = 0;
};

/// LRU in whichever form suits the width of the sets.
std::unique_ptr<Replacement> make_lru(const Geometry& geometry);

} // namespace strata
