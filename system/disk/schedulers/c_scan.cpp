#include <strata/system/disk/cylinder_order.hpp>

namespace strata::disk {
namespace {

/// Serves only on the way up. The return is a seek of the full stroke.
class CircularScan final : public CylinderOrder {
public:
    Dispatch take(const HardDisk& disk) override {
        if (const auto ahead = nearest(disk.cylinder(), true)) {
            return {remove(*ahead)};
        }
        return {remove(*nearest(0, true)), {disk.platters().cylinders - 1, 0}, 2};
    }
};

} // namespace

SchedulerPolicy c_scan_scheduler() {
    return plain_scheduler<CircularScan>("c-scan",
                                         "sweeps upward to the edge, and returns to cylinder 0");
}

} // namespace strata::disk
