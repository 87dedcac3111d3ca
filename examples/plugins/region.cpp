// A prefetcher: strata run TRACE --plugin region.cpp --set l2.prefetcher=region
#include <strata/plugin.hpp>

using namespace strata::plugin;

/// After a miss, fetches the rest of the aligned group of lines around it.
class Region : public Prefetcher {
public:
    explicit Region(const Setup& setup) : line_(setup.line_bytes), lines_(setup.settings[0]) {}

    void on_access(const Access& access, bool hit, bool /*first_use*/, Prefetches& out) override {
        const std::uint64_t line = access.address / line_;
        for (std::uint64_t i = 1; !hit && i < lines_; ++i) {
            out.fetch((line - line % lines_ + (line + i) % lines_) * line_);
        }
    }

private:
    std::uint64_t line_;
    std::uint64_t lines_;
};

STRATA_PLUGIN(Region, "region", "the aligned group of lines around a miss",
              {{"region_lines", 2, "lines in a group"}})
