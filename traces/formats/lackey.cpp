// Valgrind's lackey, and the traces of the CS:APP cache lab.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct Lackey {
    static constexpr StreamTraits traits{StreamKind::references};
    static constexpr std::array columns{ColumnRole::kind, ColumnRole::address, ColumnRole::size};
    static constexpr std::string_view form =
        "one of I L S M, a hexadecimal address, a comma and a decimal size";
    static constexpr Letters kinds{"lsi   m"};

    static Parsed parse(const TextReader& text, LineRecord& record) {
        const auto& fields = text.fields();
        auto& [address, size, kind] = record.reference;
        if (fields[0].starts_with("==") || fields[0].starts_with("--")) {
            return Parsed::nothing;
        }
        if (fields.size() != 3 || !kinds.read(fields[0], kind) || !read_hex(fields[1], address) ||
            !read_decimal_size(fields[2], size)) {
            return Parsed::bad;
        }
        // Only the comma before the size, on a line that otherwise uses blanks, tells lackey from
        // other formats.
        const bool own_comma = std::string_view(fields[1].end(), fields[2].begin()).find(',') !=
                                   std::string_view::npos &&
                               fields[0].data()[1] != ',';
        return own_comma ? Parsed::exact : Parsed::loose;
    }

    static bool parse_fast(Scanner& line, LineRecord& record) {
        auto& [address, size, kind] = record.reference;
        const unsigned first = line.take();
        const unsigned second = line.take();
        const bool one_blank = (first == ' ') != (second == ' ');
        return one_blank && kinds.read(static_cast<std::uint8_t>(first ^ second ^ ' '), kind) &&
               line.blank() && line.hex(address) && line.take(',') && line.number<10, 4>(size);
    }

    static void judge(const TextProbe& probe, Review& review) {
        if (probe.share([](const ProbedLine& line) { return line.parsed == Parsed::loose; }) == 0) {
            review.guesses.clear(); // lackey's own punctuation vouches for its base
        } else if (probe.share([](const ProbedLine& line) {
                       const auto& [address, size, kind] = line.record.reference;
                       return kind != ReferenceKind::fetch && !std::has_single_bit(size);
                   }) > 0.1) {
            review.guess("column 3 was taken for a size, though its values are unusual; choose "
                         "with --format lackey or csv-hex:kind=1,address=2");
        }
    }
};

} // namespace

TraceFormat lackey_format() {
    return line_format<Lackey>("lackey", "Valgrind's lackey and CS:APP: I|L|S|M ADDRESS,SIZE");
}

} // namespace strata::formats
