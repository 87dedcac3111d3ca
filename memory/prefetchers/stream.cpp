#include <strata/memory/prefetchers/prefetcher.hpp>

#include <algorithm>

namespace strata::prefetchers {
namespace {

/// Tracks several streams of misses to nearby lines, ascending or descending, whatever their PCs. A
/// stream is prefetched from its second step in one direction.
class Stream final : public Prefetcher {
public:
    Stream(const PrefetchShape& shape, const PrefetchReach& reach)
        : unit_(shape.sub_block), reach_(reach) {}

    void on_access(const PrefetchTrigger& access) override {
        if (access.hit && !access.first_use) {
            return;
        }
        const Address line = access.address / unit_;
        auto* run = std::find_if(runs_.begin(), runs_.end(), [&](const Run& each) {
            return each.live && line - each.line + nearby <= 2 * nearby;
        });
        if (run == runs_.end()) {
            runs_.back() = {true, line, 0};
            run = &runs_.back();
        } else if (line != run->line) {
            const Address step = line > run->line ? unit_ : -unit_;
            if (step == run->step) {
                fetch_along(access.address, step, reach_);
            }
            *run = {true, line, step};
        }
        std::rotate(runs_.begin(), run, run + 1);
    }

private:
    static constexpr Address nearby = 8;

    struct Run {
        bool live = false;
        Address line = 0;
        Address step = 0;
    };

    Address unit_;
    PrefetchReach reach_;
    std::array<Run, 16> runs_; // the latest first
};

} // namespace

PrefetcherPolicy stream_policy() {
    return {"stream", "follows up to 16 ascending or descending runs of misses",
            with_reach<Stream>};
}

} // namespace strata::prefetchers
