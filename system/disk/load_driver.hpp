/// Drives storage with the requests of a load, and measures them.
#pragma once

#include <strata/kernel/analysis/model.hpp>
#include <strata/system/disk/activity.hpp>
#include <strata/system/disk/storage.hpp>

namespace strata::disk {

struct IssuedRequest {
    std::uint32_t device = 0;
    std::uint64_t block = 0;
    std::uint32_t sectors = 0;
    bool write = false;
    Time measured = 0; ///< the trace's response time, for comparison
    Time arrived = 0;
};

/// This is called for each request as it completes.
using RequestObserver = std::function<void(const IssuedRequest&, Time response, const Breakdown&)>;

/// Each device is a storage system of the same design, made when it is first used.
class LoadDriver : public Model {
public:
    struct Device {
        std::unique_ptr<Storage> storage;
        Tally response;
    };

    LoadDriver(StorageConfig config, std::uint64_t most_present, RequestObserver observer,
               const Control& control);

    std::string overload() const override;

protected:
    void issue(const IssuedRequest& request);
    virtual void completed(const IssuedRequest& request, Time response) = 0;

    std::uint64_t blocks() const { return blocks_; }
    std::size_t present() const { return in_flight_.in_use(); }
    /// A device that has not been used has no storage.
    const std::vector<Device>& devices() const { return devices_; }

private:
    void declare_times();
    void declare_load();
    void complete(std::uint64_t slot);

    StorageConfig config_;
    std::uint64_t blocks_;
    std::uint64_t most_present_;
    RequestObserver observer_;
    const std::atomic<bool>* interrupt_;
    Activity activity_;
    std::vector<Device> devices_;
    double used_devices_ = 0;
    Pool<IssuedRequest> in_flight_;
    bool overflowed_ = false;

    Counter arrivals_ = 0;
    Counter bytes_ = 0;
    Tally response_;
    Tally read_response_;
    Tally write_response_;
    Quantiles histogram_;
    Breakdown total_;
    TimeAverage in_system_{sim};
};

} // namespace strata::disk
