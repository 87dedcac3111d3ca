/// An SSD whose pages are striped over channels, each of which serves in order of arrival.
#include <strata/system/disk/design.hpp>

namespace strata::disk {
namespace {

class Ssd final : public Storage {
public:
    Ssd(SharedDesign design, Simulation& sim, Activity* activity)
        : design_(std::move(design)), spec_(std::get<SsdSpec>(design_->drive.parts)), sim_(sim),
          activity_(activity), free_at_(spec_.channels) {}

    void submit(const StorageRequest& request) override {
        check_request(request, blocks());
        const std::uint64_t size = spec_.page_sectors;
        const std::uint64_t channels = spec_.channels;
        const std::uint64_t end = request.block + request.sectors;
        const std::uint64_t first = request.block / size;
        const std::uint64_t pages = (end - 1) / size + 1 - first;
        const Time page_time = (request.write ? spec_.page_write : spec_.page_read) +
                               static_cast<double>(size) * spec_.channel_per_sector;
        // A page that is written in part must be read first.
        const bool partial_first_page = request.write && request.block % size != 0;
        const bool partial_last_page =
            request.write && end % size != 0 && (pages > 1 || !partial_first_page);

        const std::uint32_t slot = in_flight_.acquire();
        InFlight& pending = in_flight_[slot] = {.done = request.done, .write = request.write};
        Time finish = -forever;
        for (std::uint64_t i = 0; i < std::min(pages, channels); ++i) {
            const std::uint64_t own_pages = (pages - i + channels - 1) / channels;
            const int rereads = (partial_first_page && i == 0 ? 1 : 0) +
                                (partial_last_page && i == (pages - 1) % channels ? 1 : 0);
            const Time work =
                static_cast<double>(own_pages) * page_time + rereads * spec_.page_read;
            Time& free_at = free_at_[(first + i) % channels];
            const Time start = std::max(free_at, sim_.now());
            free_at = start + work;
            pending.work += work;
            if (free_at > finish) {
                finish = free_at;
                pending.queue = start - sim_.now();
                pending.transfer = work;
            }
        }
        booked_ += pending.work;
        if (activity_ != nullptr) {
            ++activity_->begun;
        }
        sim_.at(finish + spec_.overhead, call<&Ssd::complete>(*this, slot));
    }

    std::uint64_t blocks() const override { return design_->drive.blocks; }

    Time busy_time() const override {
        Time done = booked_;
        for (const Time free_at : free_at_) {
            done -= std::max(0.0, free_at - sim_.now());
        }
        return std::max(0.0, done) / spec_.channels;
    }

    std::size_t present() const override { return in_flight_.in_use(); }

private:
    struct InFlight {
        Action done;
        bool write = false;
        Time work = 0;
        // `queue` and `transfer` are those of the channel that finishes last.
        Time queue = 0;
        Time transfer = 0;
    };

    void complete(std::uint64_t slot) {
        const InFlight pending = in_flight_[slot];
        in_flight_.release(slot);
        if (activity_ != nullptr) {
            activity_->last = {
                .queue = pending.queue, .overhead = spec_.overhead, .transfer = pending.transfer};
            ++activity_->operations;
            activity_->reads += pending.write ? 0 : 1;
            activity_->work += pending.work / spec_.channels;
        }
        notify(pending.done);
    }

    SharedDesign design_;
    const SsdSpec& spec_;
    Simulation& sim_;
    Activity* activity_;
    std::vector<Time> free_at_;
    Time booked_ = 0;
    Pool<InFlight> in_flight_;
};

} // namespace

std::unique_ptr<Storage> make_ssd(SharedDesign design, Simulation& sim, Activity* activity) {
    return std::make_unique<Ssd>(std::move(design), sim, activity);
}

} // namespace strata::disk
