#include <strata/system/disk/cylinder_order.hpp>

namespace strata::disk {
namespace {

/// Serves the nearest cylinder, and the lower of two that are as near.
class Sstf final : public CylinderOrder {
public:
    Dispatch take(const HardDisk& disk) override {
        const std::uint32_t here = disk.cylinder();
        const auto above = nearest(here, true);
        const auto below = nearest(here, false);
        return {remove(!below || (above && *above - here < here - *below) ? *above : *below)};
    }
};

} // namespace

SchedulerPolicy sstf_scheduler() {
    return plain_scheduler<Sstf>("sstf", "shortest seek first");
}

} // namespace strata::disk
