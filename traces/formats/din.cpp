// Dinero's traditional text. Every access is an aligned word, and the rest of a line is ignored.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct Din {
    static constexpr StreamTraits traits{StreamKind::references};
    static constexpr std::string_view form = "a type from 0 to 5 and a hexadecimal address";
    static constexpr Letters kinds{"012345"};
    static constexpr std::uint32_t word = 4;

    static Parsed parse(const TextReader& text, LineRecord& record) {
        const auto& fields = text.fields();
        Address address = 0;
        const std::uint64_t type = parse_hex(fields[0]).value_or(Letters::none);
        if (fields.size() < 2 || type > static_cast<unsigned>(ReferenceKind::invalidate) ||
            !read_hex(fields[1], address)) {
            return Parsed::bad;
        }
        record.reference = {address & ~Address{word - 1}, word, static_cast<ReferenceKind>(type)};
        return fields.size() == 2 && fields[0].size() <= 3 ? Parsed::exact : Parsed::loose;
    }

    static bool parse_fast(Scanner& line, LineRecord& record) {
        auto& [address, size, kind] = record.reference;
        const bool good = kinds.read(line.take(), kind) && line.blank() && line.hex(address);
        address &= ~Address{word - 1};
        size = word;
        return good;
    }
};

} // namespace

TraceFormat din_format() {
    return line_format<Din>("din", "Dinero text: TYPE ADDRESS");
}

} // namespace strata::formats
