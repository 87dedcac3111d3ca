#include <strata/system/disk/cylinder_order.hpp>

namespace strata::disk {
namespace {

/// Serves only on the way up, and goes no farther than the requests do.
class CircularLook final : public CylinderOrder {
public:
    Dispatch take(const HardDisk& disk) override {
        const auto ahead = nearest(disk.cylinder(), true);
        return {remove(ahead ? *ahead : *nearest(0, true))};
    }
};

} // namespace

SchedulerPolicy c_look_scheduler() {
    return plain_scheduler<CircularLook>("c-look",
                                         "sweeps upward, and returns to the lowest request");
}

} // namespace strata::disk
