/// The replay of a block trace: at its own times, or in a closed loop if it is a validation trace.
#pragma once

#include <strata/system/config/model_source.hpp>
#include <strata/system/disk/demerit.hpp>
#include <strata/system/disk/load_driver.hpp>
#include <strata/traces/tables/block_trace.hpp>

namespace strata::disk {

struct ReplaySpec {
    /// Reads the keys `load.*`. Throws `Error`.
    static ReplaySpec read(ModelSource& source);

    std::string path; ///< empty if there is no trace
    std::string format;
    bool allow_truncated = false;
    std::string device; ///< "each", "merged", or the only one to replay
    double speed = 1;
    bool wrap = false;
};

/// What a replay finds besides its measures.
struct ReplayReport {
    struct Device {
        std::string name;
        Counter requests = 0;
        Time response = 0;
        double utilization = 0;
    };

    std::vector<Device> devices;
    /// `measured` and `demerit` stay empty unless the trace has measured response times.
    Tally measured;
    Demerit demerit;
};

class TraceLoad final : public LoadDriver {
public:
    /// `report` is complete once the simulation has finished.
    TraceLoad(const ReplaySpec& spec, const StorageConfig& storage, std::uint64_t most_present,
              BlockTrace& trace, ReplayReport& report, RequestObserver observer,
              const Control& control);

private:
    bool read_next();
    void schedule_arrival(Time time);
    void arrive();
    void completed(const IssuedRequest& request, Time response) override;
    void report_devices();

    const ReplaySpec& spec_;
    bool each_;
    bool merged_;
    BlockTrace& trace_;
    ReplayReport& report_;
    BlockRecord next_;
};

} // namespace strata::disk
