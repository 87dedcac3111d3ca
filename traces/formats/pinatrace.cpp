// The output of Pin's pinatrace example.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct Pinatrace {
    static constexpr StreamTraits traits{.kind = StreamKind::references, .has_origins = true};
    static constexpr std::array columns{ColumnRole::pc, ColumnRole::kind, ColumnRole::address};
    static constexpr std::string_view form =
        "a hexadecimal instruction address with a colon, R or W, and a hexadecimal address";
    static constexpr Letters kinds{"rw"};

    static Parsed parse(const TextReader& text, LineRecord& record) {
        const auto& fields = text.fields();
        const std::string_view origin =
            fields[0].substr(0, fields[0].size() - (fields[0].ends_with(':') ? 1 : 0));
        return fields.size() == 3 && read_hex(origin, record.origin) &&
                       kinds.read(fields[1], record.reference.kind) &&
                       read_hex(fields[2], record.reference.address)
                   ? Parsed::exact
                   : Parsed::bad;
    }

    static bool parse_fast(Scanner& line, LineRecord& record) {
        return line.hex(record.origin) && line.take(':') && line.blank() &&
               kinds.read(line.take(), record.reference.kind) && line.blank() &&
               line.hex(record.reference.address);
    }

    /// Traces of several processors have the same shape, with the processor in place of the PC.
    static void judge(const TextProbe& probe, Review& review) {
        constexpr Address least_pc = 0x100;
        if (probe.share([](const ProbedLine& line) { return line.record.origin < least_pc; }) >
            0.9) {
            review.object("column 1 is too small for a PC; if it numbers processors, give each its "
                          "own file, since their caches are not kept coherent");
        } else if (!probe.records()[0].fields[0].ends_with(':') && probe.titles().empty()) {
            review.guess("column 1 was taken for the PC; choose with --format pinatrace or "
                         "csv-hex:kind=2,address=3");
        }
    }
};

} // namespace

TraceFormat pinatrace_format() {
    return line_format<Pinatrace>("pinatrace", "Pin's pinatrace: INSTRUCTION: R|W ADDRESS");
}

} // namespace strata::formats
