#include <strata/memory/prefetchers/prefetcher.hpp>

namespace strata::prefetchers {
namespace {

/// After a miss, or the first use of a prefetched line, fetches the lines that follow.
class NextLine final : public Prefetcher {
public:
    NextLine(const PrefetchShape& shape, const PrefetchReach& reach)
        : step_(shape.sub_block), reach_(reach) {}

    void on_access(const PrefetchTrigger& access) override {
        if (!access.hit || access.first_use) {
            fetch_along(access.address, step_, reach_);
        }
    }

private:
    Address step_;
    PrefetchReach reach_;
};

} // namespace

PrefetcherPolicy next_line_policy() {
    return {"next_line", "the lines after a miss, or after the first use of a prefetched line",
            with_reach<NextLine>};
}

} // namespace strata::prefetchers
