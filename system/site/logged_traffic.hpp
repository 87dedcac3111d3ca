/// An access log, with its requests sorted into types and the rate of each type over time.
#pragma once

#include <strata/system/site/config.hpp>
#include <strata/system/site/steady_periods.hpp>
#include <strata/traces/tables/access_log.hpp>

namespace strata::site {

struct LoggedTraffic {
    /// The requests of one type.
    struct Group {
        std::vector<std::uint32_t> requests; ///< their positions in the log
        std::vector<Period> periods;
    };

    /// Reads the site's log. Throws `Error`. After an interrupt, the result is of no use.
    LoggedTraffic(const SiteConfig& site, const Control& control);

    /// The end of the log's last second.
    std::int64_t end() const { return log.requests.back().second + 1; }

    AccessLog log;
    /// The request type of each path in the log. It is past the last type if none matches.
    std::vector<std::uint8_t> type_of_path;
    /// A group for each type, and then one for the requests that match none.
    std::vector<Group> groups;
};

} // namespace strata::site
