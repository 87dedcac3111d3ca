// Dinero IV's extended text. The size is hexadecimal too, and the rest of a line is ignored.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct Xdin {
    static constexpr StreamTraits traits{StreamKind::references};
    static constexpr std::array columns{ColumnRole::kind, ColumnRole::address, ColumnRole::size};
    static constexpr std::string_view form =
        "one of r w i m c v, a hexadecimal address, and a hexadecimal size up to ffff";
    static constexpr Letters kinds{"rwimcv"};

    static Parsed parse(const TextReader& text, LineRecord& record) {
        const auto& fields = text.fields();
        auto& [address, size, kind] = record.reference;
        Address wide = 0;
        if (fields.size() < 3 || !kinds.read(fields[0], kind) || !read_hex(fields[1], address) ||
            !read_hex(fields[2], wide) || wide > largest_access) {
            return Parsed::bad;
        }
        size = static_cast<std::uint32_t>(wide);
        const bool like_lackey =
            fields[1].data()[fields[1].size()] == ',' && fields[0].data()[1] != ',';
        return fields.size() == 3 && !like_lackey ? Parsed::exact : Parsed::loose;
    }

    static bool parse_fast(Scanner& line, LineRecord& record) {
        auto& [address, size, kind] = record.reference;
        return kinds.read(line.take(), kind) && line.blank() && line.hex(address) && line.blank() &&
               line.number<16, 4>(size);
    }

    /// The third column could also be a time, a value or a decimal size.
    static void judge(const TextProbe& probe, Review& review) {
        probe.review_surplus(columns.size(), review);
        const double odd = probe.share([](const ProbedLine& line) {
            const auto& [address, size, kind] = line.record.reference;
            return kind <= ReferenceKind::write && !std::has_single_bit(size);
        });
        const double decimal = probe.share([](const ProbedLine& line) {
            return line.fields[2] == "16" || line.fields[2] == "32" || line.fields[2] == "64";
        });
        if (odd > 0.1 || decimal > 0) {
            review.guess(
                "column 3 was taken for a hexadecimal size, though its values are unusual; "
                "choose with --format xdin or csv-hex:kind=1,address=2, and add size=3 to "
                "that for a decimal size");
        }
    }
};

} // namespace

TraceFormat xdin_format() {
    return line_format<Xdin>("xdin", "extended Dinero text: r|w|i|m|c|v ADDRESS SIZE");
}

} // namespace strata::formats
