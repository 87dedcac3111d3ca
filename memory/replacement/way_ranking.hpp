/// Finds the way of each set with the least key, in time that grows only as the log of the ways.
#pragma once

#include <strata/memory/tags/geometry.hpp>

#include <algorithm>
#include <numeric>

namespace strata {

/// A knock-out tournament for each set. Ties go to the lowest way.
template <class Key>
class WayRanking {
public:
    explicit WayRanking(const Geometry& geometry)
        : geometry_(geometry), keys_(geometry.lines()), winners_(geometry.lines()) {
        for (SetIndex set = 0; set < geometry.sets; ++set) {
            for (Way node = geometry.ways - 1; node > 0; --node) {
                play(set, node);
            }
        }
    }

    const Key& key(SetIndex set, Way way) const { return keys_[geometry_.index(set, way)]; }
    Way least(SetIndex set) const { return winner(set, 1); }

    void set(SetIndex set, Way way, const Key& key) {
        keys_[geometry_.index(set, way)] = key;
        for (Way node = (geometry_.ways + way) / 2; node > 0; node /= 2) {
            play(set, node);
        }
    }

    std::vector<Way> from_least(SetIndex set) const {
        std::vector<Way> ways(geometry_.ways);
        std::iota(ways.begin(), ways.end(), 0);
        std::sort(ways.begin(), ways.end(), [&](Way a, Way b) { return beats(set, a, b); });
        return ways;
    }

private:
    bool beats(SetIndex set, Way a, Way b) const {
        return key(set, a) != key(set, b) ? key(set, a) < key(set, b) : a < b;
    }

    /// The nodes from `ways` up are the ways themselves.
    Way winner(SetIndex set, Way node) const {
        return node >= geometry_.ways ? node - geometry_.ways
                                      : winners_[geometry_.index(set, node)];
    }

    void play(SetIndex set, Way node) {
        const Way left = winner(set, 2 * node);
        const Way right = winner(set, 2 * node + 1);
        winners_[geometry_.index(set, node)] = beats(set, left, right) ? left : right;
    }

    Geometry geometry_;
    std::vector<Key> keys_;
    std::vector<Way> winners_;
};

} // namespace strata
