#include <strata/system/disk/cylinder_order.hpp>

namespace strata::disk {
namespace {

/// Keeps its direction while any request lies ahead.
class Look final : public CylinderOrder {
public:
    Dispatch take(const HardDisk& disk) override {
        if (!nearest(disk.cylinder(), upward_)) {
            upward_ = !upward_;
        }
        return {remove(*nearest(disk.cylinder(), upward_))};
    }

private:
    bool upward_ = true;
};

} // namespace

SchedulerPolicy look_scheduler() {
    return plain_scheduler<Look>("look", "sweeps both ways, as far as the last request");
}

} // namespace strata::disk
