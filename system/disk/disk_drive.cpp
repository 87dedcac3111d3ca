/// A hard disk behind its queue, with one event for each request.
#include <strata/system/disk/design.hpp>

namespace strata::disk {
namespace {

class DiskDrive final : public Storage {
public:
    DiskDrive(SharedDesign design, Simulation& sim, Activity* activity)
        : design_(std::move(design)), sim_(sim), activity_(activity),
          disk_(std::get<HardDiskSpec>(design_->drive.parts), design_->drive.blocks),
          scheduler_(design_->make_scheduler()) {}

    void submit(const StorageRequest& request) override {
        check_request(request, blocks());
        scheduler_->add({request, sim_.now()}, disk_);
        if (activity_ != nullptr) {
            ++activity_->begun;
        }
        if (++present_ == 1) {
            start();
        }
    }

    std::uint64_t blocks() const override { return design_->drive.blocks; }
    Time busy_time() const override { return busy_ + (present_ > 0 ? sim_.now() - started_ : 0); }
    std::size_t present() const override { return present_; }

private:
    void start() {
        started_ = sim_.now();
        disk_.advance_to(started_);
        const Dispatch choice = scheduler_->take(disk_);
        request_ = choice.next.request;
        service_ = disk_.serve(request_, std::span(choice.via).first(choice.detours));
        service_.time.queue = started_ - choice.next.arrived;
        sim_.at(started_ + service_.time.service(), call<&DiskDrive::finish>(*this));
    }

    void finish() {
        busy_ += sim_.now() - started_;
        if (activity_ != nullptr) {
            activity_->last = service_.time;
            ++activity_->operations;
            activity_->reads += request_.write ? 0 : 1;
            activity_->read_hits += service_.hit ? 1 : 0;
            activity_->cylinders += service_.cylinders;
            activity_->work += service_.time.service();
        }
        const Action done = request_.done;
        if (--present_ > 0) {
            start();
        }
        notify(done);
    }

    SharedDesign design_;
    Simulation& sim_;
    Activity* activity_;
    HardDisk disk_;
    std::unique_ptr<Scheduler> scheduler_;
    std::size_t present_ = 0;
    Time busy_ = 0;
    Time started_ = 0;
    StorageRequest request_;
    HardDisk::Service service_;
};

} // namespace

std::unique_ptr<Storage> make_disk_drive(SharedDesign design, Simulation& sim, Activity* activity) {
    return std::make_unique<DiskDrive>(std::move(design), sim, activity);
}

} // namespace strata::disk
