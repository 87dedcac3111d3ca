#include <strata/kernel/quantity.hpp>
#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/tables/access_log.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <unordered_map>
#include <utility>

namespace strata {
namespace {

constexpr std::size_t most_requests = 50'000'000;
constexpr std::string_view blanks = " \t";

/// Takes the first word off `text`.
std::string_view take_word(std::string_view& text) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(blanks)));
    const std::string_view word = text.substr(0, text.find_first_of(blanks));
    text.remove_prefix(word.size());
    return word;
}

/// Converts a time stamp such as "01/Jul/1995:00:00:01 -0400" to seconds since 1970.
std::optional<std::int64_t> parse_stamp(std::string_view stamp) {
    constexpr std::string_view shape = "00/Mon/0000:00:00:00 +0000";
    constexpr std::string_view months = "jan feb mar apr may jun jul aug sep oct nov dec";
    if (stamp.size() != shape.size() || (stamp[21] != '+' && stamp[21] != '-')) {
        return std::nullopt;
    }
    bool valid = true;
    const auto number = [&](std::size_t at, std::size_t digits, std::uint64_t most) {
        const std::uint64_t value = parse_decimal(stamp.substr(at, digits)).value_or(most + 1);
        valid &= value <= most;
        return static_cast<int>(value);
    };
    const std::size_t month = months.find(lower_case(stamp.substr(3, 3)));
    using namespace std::chrono;
    const year_month_day date =
        year(number(7, 4, 9999)) / static_cast<int>(month / 4 % 16 + 1) / number(0, 2, 31);
    const int time = 3600 * number(12, 2, 23) + 60 * number(15, 2, 59) + number(18, 2, 60);
    const int zone = 3600 * number(22, 2, 23) + 60 * number(24, 2, 59);
    if (!valid || month % 4 != 0 || !date.ok()) {
        return std::nullopt;
    }
    return std::int64_t{86400} * sys_days(date).time_since_epoch().count() + time +
           (stamp[21] == '+' ? -zone : zone);
}

struct LogEntry {
    std::string_view client;
    std::string_view stamp;
    std::int64_t second = 0;
    std::string_view request;
    std::uint64_t status = 0;
    std::optional<std::uint64_t> bytes;
};

/// Parses a line up to the reply's size, and ignores the fields that the combined format adds.
std::optional<LogEntry> parse_line(std::string_view line) {
    const std::size_t open = line.find('[');
    const std::size_t close = line.find(']', open);
    const std::size_t quote_mark = line.find('"', close);
    if (quote_mark == std::string_view::npos) {
        return std::nullopt;
    }
    std::string_view who = line.substr(0, open);
    const std::array words{take_word(who), take_word(who), take_word(who), take_word(who)};
    // Apache's vhost_combined puts HOST:PORT first.
    const bool host_first =
        !words[3].empty() && std::count(words[0].begin(), words[0].end(), ':') == 1;
    LogEntry entry{words[host_first ? 1 : 0], line.substr(open + 1, close - open - 1)};
    std::size_t end = quote_mark + 1;
    // Old servers do not escape quotes in a request, so the closing quote is the one that the
    // status follows.
    const auto closes = [&] {
        std::string_view rest = line.substr(end + 1);
        return line[end] == '"' && rest.find_first_of(blanks) == 0 &&
               parse_decimal(take_word(rest));
    };
    while (end < line.size() && !closes()) {
        end += line[end] == '\\' ? 2 : 1;
    }
    const std::optional<std::int64_t> second = parse_stamp(entry.stamp);
    if (end >= line.size() || !second || entry.client.empty()) {
        return std::nullopt;
    }
    entry.second = *second;
    entry.request = line.substr(quote_mark + 1, end - quote_mark - 1);
    std::string_view rest = line.substr(end + 1);
    entry.status = parse_decimal(take_word(rest)).value_or(0);
    const std::string_view size = take_word(rest);
    entry.bytes = parse_decimal(size);
    return entry.status < 1000 && (entry.bytes.value_or(~0ULL) < (1ULL << 50) || size == "-")
               ? std::optional(entry)
               : std::nullopt;
}

class LogReader {
public:
    AccessLog read(Input input, const std::string& name) {
        TextReader text(std::move(input));
        std::string first_unreadable;
        while (text.next()) {
            if (const std::optional<LogEntry> entry = parse_line(text.line())) {
                add(*entry);
            } else if (unreadable_++ == 0) {
                first_unreadable =
                    fmt::format("line {}: {}", text.line_number(), quote(text.line()));
            }
            if (log_.requests.size() > most_requests) {
                text.refuse("is past the limit of 50 million requests; use a part of the log");
            }
        }
        if (log_.requests.empty()) {
            throw Damage(fmt::format("holds no request in the common or combined log format{}{}",
                                     unreadable_ == 0 ? "" : "; see ", first_unreadable));
        }
        if (unreadable_ > 0) {
            log_.warning = fmt::format("{}: {} unreadable line{} left out; the first is {}", name,
                                       format_count(unreadable_),
                                       unreadable_ == 1 ? " was" : "s were", first_unreadable);
        }
        count(text.line_number() - 1);
        return std::move(log_);
    }

private:
    using Numbering = std::unordered_map<std::string, std::uint32_t>;

    static std::uint32_t number_of(std::string_view name, Numbering& known) {
        return known.try_emplace(std::string(name), static_cast<std::uint32_t>(known.size()))
            .first->second;
    }

    void add(const LogEntry& entry) {
        std::string_view rest = entry.request;
        const std::array words{take_word(rest), take_word(rest), take_word(rest), take_word(rest)};
        odd_requests_ += words[2].empty() || !words[3].empty() ? 1 : 0;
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
                                 number_of(entry.client, clients_), number_of(words[1], objects_)});
        if (objects_.size() > log_.paths.size()) {
            log_.paths.emplace_back(words[1]);
        }
    }

    void count(std::uint64_t lines) {
        auto& requests = log_.requests;
        std::stable_sort(requests.begin(), requests.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
        log_.clients = static_cast<std::uint32_t>(clients_.size());
        std::vector<std::int64_t> last_seen(log_.clients, -AccessLog::longest_pause - 1);
        Counter visits = 0;
        Counter pauses = 0;
        Counter most_at_once = 0;
        for (std::size_t i = 0, first = 0; i < requests.size(); ++i) {
            AccessLog::Request& request = requests[i];
            request.second -= earliest_;
            const std::int64_t pause =
                request.second - std::exchange(last_seen[request.client], request.second);
            request.starts_visit = pause > AccessLog::longest_pause;
            visits += request.starts_visit ? 1 : 0;
            pauses += request.starts_visit ? 0 : pause;
            first = request.second == requests[first].second ? first : i;
            most_at_once = std::max(most_at_once, i - first + 1);
        }
        log_.counts = {
            {"log.lines", "lines", "in the log", lines},
            {"log.requests", "lines", "that are requests", requests.size()},
            {"log.unreadable_lines", "lines", "that are neither requests, nor blank, nor comments",
             unreadable_},
            {"log.clients", "clients", "that differ", clients_.size()},
            {"log.objects", "paths", "that differ", objects_.size()},
            {"log.span", "s", "from the earliest request to the latest",
             static_cast<Counter>(requests.back().second)},
            {"log.visits", "visits", "a client's requests, split at pauses of over 30 minutes",
             visits},
            {"log.mean_gap", "s", "between the requests of a visit",
             ratio(pauses, requests.size() - visits)},
            {"log.bytes", "bytes", "in all replies", bytes_},
            {"log.sizeless", "requests", "whose size is -", sizeless_},
            {"log.odd_requests", "requests", "whose request line is not three words",
             odd_requests_},
            {"log.out_of_order", "requests", "earlier than the one before", out_of_order_},
            {"log.most_in_a_second", "requests", "with one time stamp", most_at_once}};
        for (const auto& [status, times] : statuses_) {
            log_.counts.push_back(
                {fmt::format("log.status.{}", status), "requests", "with this status", times});
        }
    }

    AccessLog log_;
    Numbering clients_;
    Numbering objects_;
    std::map<std::uint64_t, Counter> statuses_;
    std::int64_t earliest_ = std::numeric_limits<std::int64_t>::max();
    Counter unreadable_ = 0;
    Counter odd_requests_ = 0;
    Counter out_of_order_ = 0;
    Counter sizeless_ = 0;
    Counter bytes_ = 0;
};

} // namespace

AccessLog AccessLog::read(const std::string& path) {
    FileState state;
    try {
        return LogReader().read(unwrap(open_file(path, state)).input, display_name(path));
    } catch (const Damage& damage) {
        throw Error(fmt::format("{}: {}", display_name(path), damage.what()));
    }
}

} // namespace strata
