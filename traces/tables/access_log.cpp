#include <strata/kernel/quantity.hpp>
#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/tables/access_log.hpp>
#include <strata/traces/tables/access_log_line.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace strata {
namespace {

constexpr std::size_t most_requests = 50'000'000;

class LogReader {
public:
    LogReader(std::string name, const FileState& file) : name_(std::move(name)), file_(file) {}

    AccessLog read(Input input) {
        constexpr Counter most_lines_before_a_request = 10'000;
        TextReader text(std::move(input));
        while (text.next() &&
               (!log_.requests.empty() || unreadable_ < most_lines_before_a_request)) {
            stop_if_interrupted();
            if (const std::optional<LogEntry> entry = LogEntry::parse(text.line())) {
                add(*entry);
            } else if (unreadable_++ == 0) {
                first_unreadable_ =
                    fmt::format("line {}: {}", text.line_number(), quote(text.line()));
                foreign_format_ = foreign_log_format(text.line());
            }
            if (log_.requests.size() > most_requests) {
                text.refuse("is past the limit of 50 million requests; use a part of the log");
            }
        }
        check_format();
        if (out_of_order_ > 0) {
            std::ranges::stable_sort(log_.requests, [this](const auto& a, const auto& b) {
                stop_if_interrupted();
                return a.second < b.second;
            });
        }
        count(text.line_number() - 1);
        return std::move(log_);
    }

private:
    void stop_if_interrupted() const {
        if (file_.abandoned()) [[unlikely]] {
            throw Error("interrupted");
        }
    }

    void add(const LogEntry& entry) {
        odd_requests_ += entry.three_words ? 0 : 1;
        pathless_ += entry.has_path ? 0 : 1;
        if (!entry.ignored.empty() && with_ignored_text_++ == 0) {
            first_ignored_ = quote(entry.ignored);
        }
        out_of_order_ +=
            !log_.requests.empty() && entry.second < log_.requests.back().second ? 1 : 0;
        sizeless_ += entry.bytes ? 0 : 1;
        bytes_ += entry.bytes.value_or(0);
        ++statuses_[entry.status];
        if (entry.second < earliest_) {
            earliest_ = entry.second;
            log_.earliest = entry.stamp;
        }
        log_.requests.push_back({entry.second, entry.bytes.value_or(0),
                                 clients_.number_of(entry.client),
                                 log_.paths.number_of(entry.path)});
    }

    /// Any real log has a few odd lines, so only what holds for most of them speaks of its format.
    void check_format() {
        const std::size_t requests = log_.requests.size();
        if (requests == 0 || unreadable_ > 10 * requests) {
            refuse_format(fmt::format("it holds {} request in those formats{}{}",
                                      requests == 0 ? "no" : "hardly any",
                                      unreadable_ == 0 ? "" : "; see ", first_unreadable_));
        }
        Counter with_http_status = 0;
        for (const auto& [status, times] : statuses_) {
            with_http_status += status >= 100 && status < 600 ? times : 0;
        }
        if (2 * with_http_status < requests) {
            refuse_format("the number after the request line is mostly no HTTP status");
        }
        if (unreadable_ > 0) {
            warn(fmt::format("{} unreadable line{} left out; the first is {}",
                             format_count(unreadable_), unreadable_ == 1 ? " was" : "s were",
                             first_unreadable_));
        }
        if (2 * with_ignored_text_ > requests) {
            warn("fields beyond those of the combined format were ignored, such as " +
                 first_ignored_);
        }
        if (2 * pathless_ > requests) {
            warn("the first quoted field is mostly no request line, so the paths may be wrong");
        }
    }

    [[noreturn]] void refuse_format(std::string_view reason) const {
        const std::string likeness =
            foreign_format_.empty()
                ? ""
                : fmt::format(" It looks like {}, which Strata does not read.", foreign_format_);
        throw Error(fmt::format(
            "{}: is not an access log in the common or combined format: {}.{} Convert it to lines "
            "like this:\n  192.0.2.1 - - [01/Mar/2024:10:00:00 +0000] \"GET /a HTTP/1.1\" 200 512",
            name_, reason, likeness));
    }

    void warn(std::string_view problem) {
        log_.warnings.push_back(fmt::format("{}: {}", name_, problem));
    }

    void count(std::uint64_t lines) {
        auto& requests = log_.requests;
        log_.clients = static_cast<std::uint32_t>(clients_.size());
        std::vector<std::int64_t> last_seen(log_.clients, -AccessLog::longest_pause - 1);
        Counter visits = 0;
        Counter pauses = 0;
        Counter most_at_once = 0;
        Counter stamps = 0;
        std::int64_t tick = 0;
        for (std::size_t i = 0, first = 0; i < requests.size(); ++i) {
            stop_if_interrupted();
            AccessLog::Request& request = requests[i];
            request.second -= earliest_;
            const std::int64_t pause =
                request.second - std::exchange(last_seen[request.client], request.second);
            request.starts_visit = pause > AccessLog::longest_pause;
            visits += request.starts_visit ? 1 : 0;
            pauses += request.starts_visit ? 0 : pause;
            first = request.second == requests[first].second ? first : i;
            most_at_once = std::max(most_at_once, i - first + 1);
            if (first == i) {
                ++stamps;
                tick = std::gcd(tick, request.second);
            }
        }
        if (tick > 1 && stamps >= 5 && requests.size() >= 2 * stamps) {
            warn(
                fmt::format("its time stamps are all multiples of {} s apart; if its clock is that "
                            "coarse, the requests come in false bursts and wait too long",
                            tick));
        }
        log_.counts = {{"log.lines", "lines", "lines in the log", lines},
                       {"log.requests", "lines", "lines that are requests", requests.size()},
                       {"log.unreadable_lines", "lines",
                        "lines that are neither requests, nor blank, nor comments", unreadable_},
                       {"log.clients", "clients", "distinct clients", clients_.size()},
                       {"log.objects", "paths", "distinct paths", log_.paths.size()},
                       {"log.span", "s", "time from the earliest request to the latest",
                        static_cast<Counter>(requests.back().second)},
                       {"log.visits", "visits",
                        "visits: a client's requests, split at pauses of over 30 minutes", visits},
                       {"log.mean_gap", "s", "mean time between the requests of a visit",
                        Ratio::of(pauses, requests.size() - visits)},
                       {"log.bytes", "bytes", "total size of the replies", bytes_},
                       {"log.sizeless", "requests", "requests whose size is given as -", sizeless_},
                       {"log.odd_requests", "requests",
                        "requests whose request line is not three words", odd_requests_},
                       {"log.out_of_order", "requests",
                        "requests that are earlier than the line before", out_of_order_},
                       {"log.most_in_a_second", "requests", "the most requests with one time stamp",
                        most_at_once}};
        for (const auto& [status, times] : statuses_) {
            log_.counts.push_back({fmt::format("log.status.{}", status), "requests",
                                   "requests that were answered with this status", times});
        }
    }

    std::string name_;
    const FileState& file_;
    AccessLog log_;
    NameTable clients_;
    std::map<std::uint64_t, Counter> statuses_;
    std::int64_t earliest_ = std::numeric_limits<std::int64_t>::max();
    Counter unreadable_ = 0;
    std::string first_unreadable_;
    std::string_view foreign_format_;
    Counter with_ignored_text_ = 0;
    std::string first_ignored_;
    Counter pathless_ = 0;
    Counter odd_requests_ = 0;
    Counter out_of_order_ = 0;
    Counter sizeless_ = 0;
    Counter bytes_ = 0;
};

} // namespace

AccessLog AccessLog::read(const std::string& path, const std::atomic<bool>* interrupt) {
    FileState file;
    file.interrupt = interrupt;
    const std::string name = display_name(path);
    try {
        try {
            return LogReader(name, file).read(unwrap(open_file(path, file)).input);
        } catch (const Damage& damage) {
            throw Error(fmt::format("{}: {}", name, damage.what()));
        }
    } catch (const Error&) {
        // An interrupt cuts the file short, which is no fault of the file.
        if (file.abandoned()) {
            return {};
        }
        throw;
    }
}

std::string AccessLog::stamp(std::int64_t second) const {
    return later_stamp(earliest, second);
}

} // namespace strata
