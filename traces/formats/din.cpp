// Dinero's traditional text. Every access is an aligned word, and the rest of a line is ignored.
#include <strata/traces/parsers/line_format.hpp>

namespace strata::formats {
namespace {

struct Din {
    static constexpr StreamTraits traits{StreamKind::references};
    static constexpr std::array columns{ColumnRole::kind, ColumnRole::address};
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

    /// Any table of numbers whose first column stays below 6 parses, so the values must persuade.
    static void judge(const TextProbe& probe, Review& review) {
        const double annotated = probe.share([](const ProbedLine& line) {
            return line.fields.size() > 3 && line.fields[3][0] > '9';
        });
        if (annotated > 0.5) {
            review.guesses.clear(); // lines with remarks were written for Dinero
        }
        const bool gives_word_sizes = judge_third_column(probe, review);
        if (annotated <= 0.5) {
            probe.review_surplus(gives_word_sizes ? 3 : 2, review);
        }
        judge_kinds(probe, review);
        judge_fetches(probe, review);
    }

    static void judge_kinds(const TextProbe& probe, Review& review) {
        const double rare_kinds = probe.share([](const ProbedLine& line) {
            return line.record.reference.kind >= ReferenceKind::misc;
        });
        if (!probe.base().says_hex() && rare_kinds > 0.2) {
            review.object("types above 2 are rare in a real trace, and no address is plainly "
                          "hexadecimal");
        }
        const std::vector<ProbedLine>& lines = probe.records();
        const auto skips = [](const ProbedLine& line, const ProbedLine& next) {
            return static_cast<int>(next.record.reference.kind) !=
                   static_cast<int>(line.record.reference.kind) + 1;
        };
        if (lines.size() > 3 && std::ranges::adjacent_find(lines, skips) == lines.end()) {
            review.guess("column 1 was taken for the type, though it counts up; if it numbers the "
                         "rows, give --format csv:address=2");
        }
    }

    /// Some traces give a size after the address. Returns whether they do, and it is always a word.
    static bool judge_third_column(const TextProbe& probe, Review& review) {
        constexpr std::uint64_t largest_size = 64;
        std::size_t sizes = 0;
        std::size_t words = 0;
        for (const ProbedLine& line : probe.records()) {
            if (line.fields.size() < 3) {
                continue;
            }
            const std::string& third = line.fields[2];
            bool foreign = false;
            if (third[0] <= '9' && parse_hex(third)) {
                const std::uint64_t size = parse_hex(third).value_or(0);
                foreign = size == 0 || size > largest_size ||
                          (line.fields.size() > 3 && parse_decimal(line.fields[3]));
                ++sizes;
                words += size == word ? 1 : 0;
            } else if (is_read_or_write(third) || third.size() == 1) {
                foreign = kind_named(third) != line.record.reference.kind;
            }
            if (foreign) {
                review.object(line.cited() + " has too many columns");
            }
        }
        return sizes > 0 && words == sizes;
    }

    /// In some courses' traces, the label 2 gives the cycles of other work between two accesses.
    static void judge_fetches(const TextProbe& probe, Review& review) {
        constexpr Address near_zero = 0x1000;
        std::size_t fetches = 0;
        std::size_t small = 0;
        bool unaligned = false;
        bool sequential = false;
        Address before = 0;
        for (const ProbedLine& line : probe.records()) {
            if (line.record.reference.kind == ReferenceKind::fetch) {
                const Address address = parse_hex(line.fields[1]).value_or(0);
                ++fetches;
                small += address < near_zero ? 1 : 0;
                unaligned = unaligned || address % word != 0;
                sequential = sequential || (fetches > 1 && address == before + word);
                before = address;
            }
        }
        if ((unaligned || (fetches > 1 && !sequential)) && 2 * small > fetches) {
            review.guess("the lines of type 2 were taken for instruction fetches, but are small "
                         "numbers that do not run in sequence; if they count cycles, remove them, "
                         "and if not, give --format din");
        }
    }
};

} // namespace

TraceFormat din_format() {
    return line_format<Din>("din", "Dinero text: TYPE ADDRESS");
}

} // namespace strata::formats
