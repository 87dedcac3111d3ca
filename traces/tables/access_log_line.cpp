#include <strata/kernel/quantity.hpp>
#include <strata/traces/input/text_reader.hpp>
#include <strata/traces/tables/access_log_line.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

namespace strata {
namespace {

constexpr std::string_view blanks = " \t";
constexpr std::string_view month_names = "jan feb mar apr may jun jul aug sep oct nov dec";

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
    if (stamp.size() != shape.size() || (stamp[21] != '+' && stamp[21] != '-')) {
        return std::nullopt;
    }
    bool valid = true;
    const auto number = [&](std::size_t at, std::size_t digits, std::uint64_t most) {
        const std::uint64_t value = parse_decimal(stamp.substr(at, digits)).value_or(most + 1);
        valid &= value <= most;
        return static_cast<int>(value);
    };
    const std::size_t month = month_names.find(lower_case(stamp.substr(3, 3)));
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

/// Reads what comes before the time stamp, which is usually "client ident user".
void read_client(std::string_view who, LogEntry& entry) {
    std::string_view rest = who;
    const std::array words{take_word(rest), take_word(rest), take_word(rest), take_word(rest)};
    entry.client = words[0];
    if (words[3].empty() || words[1] == "-") { // a user's name may hold blanks
        return;
    }
    if (words[0].ends_with(',')) { // X-Forwarded-For lists the client, and then the proxies
        entry.client.remove_suffix(1);
    } else if (std::ranges::count(words[0], ':') == 1) { // Apache's vhost_combined has HOST:PORT
        entry.client = words[1];
    } else {
        // Something stands before the usual three words, such as the prefix that syslog adds.
        std::array last{words[1], words[2], words[3]};
        for (std::string_view word; !(word = take_word(rest)).empty();) {
            last = {last[1], last[2], word};
        }
        entry.client = last[0];
        entry.ignored = trim({who.begin(), last[0].begin()});
    }
}

void read_request_line(std::string_view request, LogEntry& entry) {
    const std::array words{take_word(request), take_word(request), take_word(request),
                           take_word(request)};
    entry.path = words[1];
    entry.three_words = !words[2].empty() && words[3].empty();
    entry.has_path = words[0].find_first_of("/:.") == std::string_view::npos &&
                     words[1].find_first_of("/:*") != std::string_view::npos;
}

/// What follows the referrer and the browser, which the combined format adds in quotes.
std::string_view after_combined_fields(std::string_view rest) {
    for (int field = 0; field < 2 && (rest = trim(rest)).starts_with('"'); ++field) {
        std::size_t end = 1;
        while (end < rest.size() && rest[end] != '"') {
            end += rest[end] == '\\' ? 2 : 1;
        }
        rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    rest = trim(rest);
    // The default format of nginx's packages ends in X-Forwarded-For, which is mostly empty.
    return rest == "\"-\"" || rest == "-" || rest.starts_with('#') ? "" : rest;
}

} // namespace

std::optional<LogEntry> LogEntry::parse(std::string_view line) {
    const std::size_t open = line.find('[');
    const std::size_t close = line.find(']', open);
    const std::size_t quote_mark = line.find('"', close);
    if (quote_mark == std::string_view::npos) {
        return std::nullopt;
    }
    LogEntry entry{.stamp = line.substr(open + 1, close - open - 1)};
    read_client(line.substr(0, open), entry);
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
    read_request_line(line.substr(quote_mark + 1, end - quote_mark - 1), entry);
    std::string_view rest = line.substr(end + 1);
    entry.status = parse_decimal(take_word(rest)).value_or(0);
    const std::string_view size = take_word(rest);
    entry.bytes = parse_decimal(size);
    for (const std::string_view text :
         {trim(line.substr(close + 1, quote_mark - close - 1)), after_combined_fields(rest)}) {
        entry.ignored = entry.ignored.empty() ? text : entry.ignored;
    }
    return entry.status < 1000 && (entry.bytes.value_or(~0ULL) < (1ULL << 50) || size == "-")
               ? std::optional(entry)
               : std::nullopt;
}

std::string later_stamp(std::string_view stamp, std::int64_t seconds) {
    using namespace std::chrono;
    const std::string as_utc = std::string(stamp.substr(0, 21)) + "+0000";
    const sys_seconds time{std::chrono::seconds(parse_stamp(as_utc).value_or(0) + seconds)};
    const sys_days day = floor<days>(time);
    const year_month_day date(day);
    const std::int64_t clock = (time - day).count();
    std::string name(month_names.substr(std::size_t{4} * (unsigned{date.month()} - 1), 3));
    name[0] = static_cast<char>(name[0] - 'a' + 'A');
    return fmt::format("{:02}/{}/{:04}:{:02}:{:02}:{:02}{}", unsigned{date.day()}, name,
                       int{date.year()}, clock / 3600, clock / 60 % 60, clock % 60,
                       stamp.substr(20));
}

std::string_view foreign_log_format(std::string_view line) {
    const std::string_view date = take_word(line);
    const std::string_view time = take_word(line);
    if (date.starts_with('{')) {
        return "JSON";
    }
    const bool w3c = date.size() == 10 && date[4] == '-' && time.size() == 8 && time[2] == ':';
    return w3c ? "the W3C extended format" : "";
}

} // namespace strata
