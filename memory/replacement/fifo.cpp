#include <strata/memory/replacement/replacement.hpp>
#include <strata/memory/replacement/way_order.hpp>

namespace strata::replacement {
namespace {

/// Evicts the line that was filled first; a hit changes nothing.
class Fifo final : public Replacement {
public:
    explicit Fifo(const Geometry& geometry) : order_(geometry) {}

    void on_fill(const LineEvent& fill) override { order_.make_newest(fill.set, fill.way); }
    Way victim(SetIndex set) override { return order_.oldest(set); }
    Way likely_victim(SetIndex set) const override { return order_.oldest(set); }
    bool is_plain() const override { return true; }
    std::vector<Way> order(SetIndex set) const override { return order_.from_oldest(set); }

private:
    WayOrder order_;
};

} // namespace

ReplacementPolicy fifo_policy() {
    return {"fifo", "evicts the line that was filled first", without_keys<Fifo>};
}

} // namespace strata::replacement
