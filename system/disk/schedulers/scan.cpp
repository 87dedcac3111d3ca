#include <strata/system/disk/cylinder_order.hpp>

namespace strata::disk {
namespace {

/// Runs on to the edge before it turns. The arm rests while nothing waits.
class Scan final : public CylinderOrder {
public:
    Dispatch take(const HardDisk& disk) override {
        if (const auto ahead = nearest(disk.cylinder(), upward_)) {
            return {remove(*ahead)};
        }
        const std::uint32_t edge = upward_ ? disk.platters().cylinders - 1 : 0;
        upward_ = !upward_;
        return {remove(*nearest(edge, upward_)), {edge}, 1};
    }

private:
    bool upward_ = true;
};

} // namespace

SchedulerPolicy scan_scheduler() {
    return plain_scheduler<Scan>("scan", "sweeps both ways, from edge to edge");
}

} // namespace strata::disk
