// UC San Diego's loads and stores. The third field counts the instructions between them.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct UcsdLoadstore {
    static constexpr StreamTraits traits{StreamKind::references};
    static constexpr std::array columns{ColumnRole::kind, ColumnRole::address, ColumnRole::count};
    static constexpr std::string_view form = "l or s, a hexadecimal address, and a decimal count";
    static constexpr Letters kinds{"ls"};

    static Parsed parse(const TextReader& text, LineRecord& record) {
        const auto& fields = text.fields();
        if (fields.size() != 3 || !kinds.read(fields[0], record.reference.kind) ||
            !read_hex(fields[1], record.reference.address) ||
            parse_integer(fields[2]).value_or(-1) < 0) {
            return Parsed::bad;
        }
        const bool prefixed = fields[1].size() > 2 && (fields[1][1] | 0x20) == 'x';
        return prefixed || text.text().find(',') == std::string_view::npos ? Parsed::exact
                                                                           : Parsed::loose;
    }

    static bool parse_fast(Scanner& line, LineRecord& record) {
        std::uint32_t count = 0;
        return kinds.read(line.take(), record.reference.kind) && line.blank() &&
               line.hex(record.reference.address) && line.blank() && line.number<10, 9>(count);
    }

    static void judge(const TextProbe& probe, Review& review) {
        const auto third = [](const ProbedLine& line) {
            return parse_decimal(line.fields[2]).value_or(0);
        };
        if (probe.share([&](const auto& line) { return std::has_single_bit(third(line)); }) > 0.9 &&
            probe.share([&](const auto& line) { return third(line) > 1; }) > 0.5) {
            review.guess("column 3 was ignored as a count of instructions; if it is a size, give "
                         "--format lackey");
        }
    }
};

} // namespace

TraceFormat ucsd_loadstore_format() {
    return line_format<UcsdLoadstore>("ucsd-loadstore",
                                      "UC San Diego's data traces: l|s ADDRESS COUNT");
}

} // namespace strata::formats
