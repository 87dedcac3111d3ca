/// A web server's access log, in the common or the combined format.
#pragma once

#include <strata/kernel/statistics.hpp>
#include <strata/traces/tables/name_table.hpp>

#include <atomic>

namespace strata {

struct AccessLog {
    /// A client's next request after a longer pause begins a new visit.
    static constexpr std::int64_t longest_pause = 1800;

    struct Request {
        std::int64_t second = 0; ///< since the earliest request
        std::uint64_t bytes = 0;
        std::uint32_t client = 0;
        std::uint32_t object = 0; ///< its position in `paths`
        bool starts_visit = false;
    };

    /// The file may be compressed. Throws `Error` unless it is such a log. After an interrupt, the
    /// result has no requests.
    static AccessLog read(const std::string& path, const std::atomic<bool>* interrupt = nullptr);

    /// The date and time of `second`, in the log's own form and in the zone of its earliest
    /// request.
    std::string stamp(std::int64_t second) const;

    std::vector<Request> requests; ///< in order of time
    NameTable paths;
    std::uint32_t clients = 0;
    std::string earliest;          ///< the first time stamp, as written
    std::vector<Statistic> counts; ///< the `log.*` statistics
    std::vector<std::string> warnings;
};

} // namespace strata
