#include <strata/memory/prefetchers/prefetcher.hpp>
#include <strata/memory/tags/tag_store.hpp>

namespace strata::prefetchers {
namespace {

/// An IP-stride prefetcher: it keeps the last address and stride for each PC, and prefetches once a
/// stride repeats.
class Stride final : public Prefetcher {
public:
    Stride(const PrefetchShape& shape, const PrefetchReach& reach)
        : unit_(shape.sub_block), reach_(reach) {}

    void on_access(const PrefetchTrigger& access) override {
        if (access.kind == AccessKind::fetch || access.kind == AccessKind::walk) {
            return;
        }
        Place place = tags_.find(Block{access.pc()});
        if (!place.hit()) {
            tags_.fill(place);
            entries_[place.line] = {access.address, 0};
            return;
        }
        tags_.touch(place);
        Entry& entry = entries_[place.line];
        const Address stride = access.address - std::exchange(entry.address, access.address);
        if (stride != 0 && std::exchange(entry.stride, stride) == stride) {
            // A stride shorter than a line would only ask for the line that it is in.
            const bool backward = static_cast<std::int64_t>(stride) < 0;
            const Address length = std::max(backward ? -stride : stride, unit_);
            fetch_along(access.address, backward ? -length : length, reach_);
        }
    }

private:
    struct Entry {
        Address address;
        Address stride;
    };

    Address unit_;
    PrefetchReach reach_;
    TagStore tags_{{1, 256, 0}};
    std::vector<Entry> entries_ = std::vector<Entry>(tags_.geometry().lines());
};

} // namespace

PrefetcherPolicy stride_policy() {
    return {"stride", "IP-stride: follows a stride that repeats at one PC", with_reach<Stride>};
}

} // namespace strata::prefetchers
