// A replacement policy: strata cache TRACE --plugin lip.cpp --set l1d.replacement=lip
#include <strata/plugin.hpp>

#include <algorithm>
#include <vector>

using namespace strata::plugin;

/// LRU insertion: a new line is the next victim until it has been hit. A loop that is a little too
/// large for the cache then keeps most of its lines, where LRU would keep none.
class Lip : public Replacement {
public:
    explicit Lip(const Setup& setup) : ways_(setup.ways), used_(std::size_t{setup.sets} * ways_) {}

    void on_hit(std::uint32_t set, std::uint32_t way, const Access& /*access*/) override {
        used_[set * ways_ + way] = ++hits_;
    }
    void on_fill(std::uint32_t set, std::uint32_t way, const Access& /*access*/) override {
        used_[set * ways_ + way] = --fills_;
    }

    std::uint32_t victim(std::uint32_t set) override {
        const std::int64_t* first = &used_[set * ways_];
        return static_cast<std::uint32_t>(std::min_element(first, first + ways_) - first);
    }

private:
    std::size_t ways_;
    std::vector<std::int64_t> used_;
    std::int64_t hits_ = 0;
    std::int64_t fills_ = 0;
};

STRATA_PLUGIN(Lip, "lip", "LRU, but a new line is the next victim until it is hit")
