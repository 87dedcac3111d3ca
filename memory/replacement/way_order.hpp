/// The ways of each set in order of age, with constant time for any step.
#pragma once

#include <strata/memory/tags/geometry.hpp>
#include <strata/memory/tags/preload.hpp>

namespace strata {

/// Each set is a ring, which starts with way 0 as the oldest.
class WayOrder {
public:
    explicit WayOrder(const Geometry& geometry)
        : geometry_(geometry), links_(geometry.lines()), oldest_(geometry.sets) {
        for (SetIndex set = 0; set < geometry.sets; ++set) {
            for (Way way = 0; way < geometry.ways; ++way) {
                links_[geometry.index(set, way)] = {(way == 0 ? geometry.ways : way) - 1,
                                                    way + 1 == geometry.ways ? 0 : way + 1};
            }
        }
    }

    Way oldest(SetIndex set) const { return oldest_[set]; }

    std::vector<Way> from_oldest(SetIndex set) const {
        std::vector<Way> ways{oldest_[set]};
        while (ways.size() < geometry_.ways) {
            ways.push_back(links_[geometry_.index(set, ways.back())].newer);
        }
        return ways;
    }

    void make_newest(SetIndex set, Way way) {
        Link* links = &links_[geometry_.index(set, 0)];
        const Way oldest = oldest_[set];
        if (way == oldest) {
            oldest_[set] = links[way].newer;
            preload(&links[oldest_[set]]);
            return;
        }
        links[links[way].older].newer = links[way].newer;
        links[links[way].newer].older = links[way].older;
        links[way] = {links[oldest].older, oldest};
        links[links[oldest].older].newer = way;
        links[oldest].older = way;
    }

private:
    struct Link {
        Way older;
        Way newer;
    };

    Geometry geometry_;
    std::vector<Link> links_;
    std::vector<Way> oldest_;
};

} // namespace strata
