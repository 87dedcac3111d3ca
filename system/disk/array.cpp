/// A RAID controller, which takes no time and has no cache of its own.
#include <strata/system/disk/design.hpp>

namespace strata::disk {
namespace {

class Array final : public Storage {
public:
    Array(SharedDesign design, std::vector<std::unique_ptr<Storage>> drives, Activity* activity)
        : design_(std::move(design)), drives_(std::move(drives)), activity_(activity),
          blocks_(design_->layout.blocks(design_->drive.blocks)), last_ends_(drives_.size()) {}

    void submit(const StorageRequest& request) override {
        check_request(request, blocks_);
        const std::uint32_t slot = jobs_.acquire();
        Job& job = jobs_[slot];
        job.done = request.done;
        job.time = {};
        const std::uint64_t end = request.block + request.sectors;
        if (design_->layout.level == 1) {
            plan_mirrored(request.block, end, request.write, job.writes);
        } else {
            design_->layout.plan(request.block, end, request.write, reads_, job.writes);
        }
        const bool writing = reads_.empty();
        issue(writing ? job.writes : reads_, writing, slot);
    }

    std::uint64_t blocks() const override { return blocks_; }

    Time busy_time() const override {
        Time sum = 0;
        for (const auto& drive : drives_) {
            sum += drive->busy_time();
        }
        return sum / static_cast<double>(drives_.size());
    }

    std::size_t present() const override { return jobs_.in_use(); }

private:
    struct Job {
        Action done;
        std::size_t outstanding = 0;
        std::vector<Extent> writes; // writes that wait for the reads
        Breakdown time;
    };

    /// A read goes to the mirror with the fewest requests, and among equals to the one whose last
    /// request was nearest.
    void plan_mirrored(std::uint64_t first, std::uint64_t end, bool write,
                       std::vector<Extent>& writes) {
        reads_.clear();
        const auto cost = [&](std::uint32_t drive) {
            const std::uint64_t last = last_ends_[drive];
            return std::pair(drives_[drive]->present(),
                             std::max(last, first) - std::min(last, first));
        };
        std::uint32_t best = 0;
        for (std::uint32_t drive = 0; drive < drives_.size(); ++drive) {
            if (write) {
                writes.push_back({drive, first, end});
            } else if (cost(drive) < cost(best)) {
                best = drive;
            }
        }
        if (!write) {
            reads_.push_back({best, first, end});
        }
    }

    void issue(std::vector<Extent>& extents, bool write, std::uint64_t slot) {
        jobs_[slot].outstanding = extents.size();
        for (const Extent& extent : extents) {
            last_ends_[extent.drive] = extent.end;
            drives_[extent.drive]->submit({extent.first,
                                           static_cast<std::uint32_t>(extent.end - extent.first),
                                           write, call<&Array::complete>(*this, slot)});
        }
        extents.clear();
    }

    void complete(std::uint64_t slot) {
        Job& job = jobs_[slot];
        if (--job.outstanding > 0) {
            return;
        }
        if (activity_ != nullptr) {
            activity_->last = job.time += activity_->last;
        }
        if (!job.writes.empty()) {
            issue(job.writes, true, slot);
            return;
        }
        const Action done = job.done;
        jobs_.release(slot);
        notify(done);
    }

    SharedDesign design_;
    std::vector<std::unique_ptr<Storage>> drives_;
    Activity* activity_;
    std::uint64_t blocks_;
    std::vector<std::uint64_t> last_ends_;
    Pool<Job> jobs_;
    std::vector<Extent> reads_;
};

} // namespace

std::unique_ptr<Storage>
make_array(SharedDesign design, std::vector<std::unique_ptr<Storage>> drives, Activity* activity) {
    return std::make_unique<Array>(std::move(design), std::move(drives), activity);
}

} // namespace strata::disk
