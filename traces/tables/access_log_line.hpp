/// One line of a web server's access log, in the common or the combined format.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace strata {

/// The views point into the line.
struct LogEntry {
    /// Returns nothing unless the line has all the fields of the common format.
    static std::optional<LogEntry> parse(std::string_view line);

    std::string_view client;
    std::string_view stamp;
    std::int64_t second = 0; ///< since 1970
    std::string_view path;
    bool three_words = false; ///< the request line has three words, as "GET / HTTP/1.1" does
    bool has_path = false;    ///< the request line starts with a method and a path or a URL
    std::uint64_t status = 0;
    std::optional<std::uint64_t> bytes;
    std::string_view ignored; ///< the first text that belongs to no field of either format
};

/// The time stamp `seconds` after `stamp`, which must be valid, in the same zone.
std::string later_stamp(std::string_view stamp, std::int64_t seconds);

/// The name of the format that a line has, if it is a well-known one that Strata does not read.
std::string_view foreign_log_format(std::string_view line);

} // namespace strata
