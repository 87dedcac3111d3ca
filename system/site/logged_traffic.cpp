#include <strata/system/site/logged_traffic.hpp>

#include <algorithm>

namespace strata::site {

LoggedTraffic::LoggedTraffic(const SiteConfig& site, const Control& control)
    : log(AccessLog::read(site.load.log, control.interrupt)), groups(site.types.size() + 1) {
    for (std::size_t i = 0; i < log.paths.size() && !control.interrupted(); ++i) {
        const auto matched = std::ranges::find_if(site.types, [&](const RequestType& type) {
            return std::ranges::any_of(type.matches, [&](const std::string& part) {
                return log.paths[i].find(part) != std::string::npos;
            });
        });
        type_of_path.push_back(static_cast<std::uint8_t>(matched - site.types.begin()));
    }
    for (std::uint32_t i = 0; i < log.requests.size() && !control.interrupted(); ++i) {
        groups[type_of_path[log.requests[i].object]].requests.push_back(i);
    }
    for (Group& group : groups) {
        if (!group.requests.empty() && !control.interrupted()) {
            std::vector<std::int64_t> seconds(group.requests.size());
            std::ranges::transform(group.requests, seconds.begin(),
                                   [&](std::uint32_t i) { return log.requests[i].second; });
            group.periods = steady_periods(seconds, end(), control.interrupt);
        }
    }
}

} // namespace strata::site
