#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/memory/tags/geometry.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace strata {
namespace {

constexpr std::uint32_t most_table_entries = std::uint32_t{1} << 20;

/// The numbers of ways next above and below `ways` that give a power of two of sets.
std::string nearest_ways(std::uint64_t lines, std::uint64_t ways) {
    std::vector<std::uint64_t> fits{lines >> std::countr_zero(lines)};
    while (fits.back() < lines && (fits.back() < ways || fits.size() < 2)) {
        fits.push_back(2 * fits.back());
    }
    return fits.size() == 1 ? std::to_string(fits[0])
                            : fmt::format("{} or {}", fits[fits.size() - 2], fits.back());
}

std::uint32_t read_ways(Parameters& parameters, const std::string& section,
                        std::uint32_t fallback) {
    return parameters.count(section + ".ways", fallback, {1, Geometry::most_lines, true},
                            "associativity; unlimited is fully associative");
}

} // namespace

Geometry read_cache_geometry(Parameters& parameters, const std::string& section,
                             const Geometry& fallback) {
    const std::string key = section + ".size";
    const std::vector related{section + ".ways", section + ".line"};
    const std::uint64_t size = parameters.size(key, fallback.bytes(), {0, std::uint64_t{4} << 30},
                                               "capacity; 0 leaves the cache out");
    std::uint64_t ways = read_ways(parameters, section, fallback.ways);
    parameters.inherit(section + ".line", "memory.line");
    const std::uint64_t line =
        parameters.size(section + ".line", fallback.line_bytes(), any_line, "bytes in a line");
    const std::uint64_t lines = size / line;
    if (lines > Geometry::most_lines) {
        parameters.refuse(key,
                          fmt::format("is more than {} lines of {} bytes; the most is {}",
                                      format_count(Geometry::most_lines), line,
                                      format_size(Geometry::most_lines * line)),
                          related);
    }
    if (size % line != 0) {
        const std::uint64_t step = ways == unlimited ? line : ways * line;
        std::vector sizes{format_size((size / step + 1) * step)};
        if (size > step) {
            sizes.insert(sizes.begin(), format_size(size / step * step));
        }
        parameters.refuse(key,
                          fmt::format("is not a whole number of {}-byte lines; try {} = {}", line,
                                      key, alternatives(sizes)),
                          related);
    }
    ways = ways == unlimited ? std::max<std::uint64_t>(lines, 1) : ways;
    if (lines % ways != 0) {
        parameters.refuse(
            key,
            fmt::format("does not divide into {} ways of {}-byte lines; try {}.ways = {}", ways,
                        line, section, nearest_ways(lines, ways)),
            related);
    }
    return {static_cast<std::uint32_t>(lines / ways), static_cast<std::uint32_t>(ways),
            static_cast<unsigned>(std::countr_zero(line))};
}

Geometry read_table_geometry(Parameters& parameters, const std::string& section,
                             const Geometry& fallback, const std::string& what,
                             std::uint32_t least_entries) {
    const std::string key = section + ".entries";
    const std::uint32_t entries =
        parameters.count(key, static_cast<std::uint32_t>(fallback.lines()),
                         {least_entries, most_table_entries}, "entries in " + what);
    std::uint32_t ways = read_ways(parameters, section, fallback.ways);
    ways = ways == unlimited ? std::max(entries, 1U) : ways;
    if (entries % ways != 0) {
        parameters.refuse(key,
                          fmt::format("does not divide into {} ways; try {}.ways = {}", ways,
                                      section, nearest_ways(entries, ways)),
                          {section + ".ways"});
    }
    return {entries / ways, ways, fallback.line_bits};
}

} // namespace strata
