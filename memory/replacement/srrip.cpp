#include <strata/memory/replacement/rrip.hpp>

namespace strata::replacement {
namespace {

/// Inserts every new line at the long interval, so that a scan cannot flush lines that have hit.
class Srrip final : public Rrip {
public:
    using Rrip::Rrip;

    void on_fill(const LineEvent& fill) override { predict(fill, long_interval); }
};

} // namespace

ReplacementPolicy srrip_policy() {
    return {"srrip", "static re-reference interval prediction, with two bits a line",
            without_keys<Srrip>};
}

} // namespace strata::replacement
