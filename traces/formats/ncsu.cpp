// The cache traces of NC State's ECE 463/563.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct Ncsu {
    static constexpr StreamTraits traits{StreamKind::references};
    static constexpr std::array columns{ColumnRole::kind, ColumnRole::address};
    static constexpr std::string_view form = "r or w, and a hexadecimal address";
    static constexpr Letters kinds{"rw"};

    static Parsed parse(const TextReader& text, LineRecord& record) {
        const auto& fields = text.fields();
        return fields.size() == 2 && kinds.read(fields[0], record.reference.kind) &&
                       read_hex(fields[1], record.reference.address)
                   ? Parsed::exact
                   : Parsed::bad;
    }

    static bool parse_fast(Scanner& line, LineRecord& record) {
        return kinds.read(line.take(), record.reference.kind) && line.blank() &&
               line.hex(record.reference.address);
    }
};

} // namespace

TraceFormat ncsu_format() {
    return line_format<Ncsu>("ncsu", "NC State's cache traces: r|w ADDRESS");
}

} // namespace strata::formats
