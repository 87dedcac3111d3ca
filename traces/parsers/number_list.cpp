#include <strata/traces/parsers/line_format.hpp>
#include <strata/traces/parsers/number_list.hpp>

#include <set>

namespace strata {
namespace {

template <NumberList List>
struct Number {
    static constexpr bool hex = List == NumberList::hex;
    static constexpr StreamTraits traits{.kind = StreamKind::references,
                                         .in_blocks = List == NumberList::blocks};
    static constexpr std::string_view form =
        hex ? "one hexadecimal address"
            : "one decimal number (a hexadecimal list takes --format hex)";

    static Parsed parse(const TextReader& text, LineRecord& record) {
        const auto& fields = text.fields();
        if (fields.size() == 1 && fields[0] == "*") {
            return Parsed::nothing;
        }
        const auto value = hex ? parse_hex(fields[0]) : parse_decimal(fields[0]);
        record.reference.address = value.value_or(0);
        return fields.size() == 1 && value ? Parsed::exact : Parsed::bad;
    }

    static bool parse_fast(Scanner& line, LineRecord& record) {
        Address& address = record.reference.address;
        return hex ? line.hex(address) : line.number<10, 19>(address);
    }
};

/// What the first lines of a list show of its base and its range.
struct ListSample {
    BaseEvidence base;
    std::set<std::uint64_t> numbers; // read as decimal
    std::size_t count = 0;

    explicit ListSample(Bytes head) {
        try {
            TextReader text(input_from(head.first(std::min(head.size(), BaseEvidence::reach))));
            while (text.next()) {
                const std::string_view field = text.fields()[0];
                if (text.fields().size() == 1 && (parse_hex(field) || parse_decimal(field))) {
                    base.add(field);
                    numbers.insert(parse_decimal(field).value_or(0));
                    ++count;
                }
            }
        } catch (const Damage&) {
            return; // the reader will report it
        }
    }

    std::uint64_t largest() const { return numbers.empty() ? 0 : *numbers.rbegin(); }

    /// A dense list is taken for block numbers: aligned addresses can fill at most half of their
    /// range, and real ones lie far from 0.
    NumberList likeliest() const {
        constexpr std::size_t least_for_blocks = 256;
        if (base.says_hex()) {
            return NumberList::hex;
        }
        return count >= least_for_blocks && numbers.size() - 1 > largest() / 2
                   ? NumberList::blocks
                   : NumberList::decimal;
    }
};

template <NumberList List>
class NumberReader final : public LineReader<Number<List>> {
public:
    NumberReader(Input input, bool certain)
        : LineReader<Number<List>>(std::move(input)), certain_(certain) {}

    std::string assumption() const override {
        if (certain_) {
            return {};
        }
        if (List == NumberList::hex) {
            return "the numbers could be hexadecimal or decimal, and were taken for hexadecimal "
                   "addresses; choose with --format hex, decimal or blocks";
        }
        return std::string("the numbers could be decimal or hexadecimal, and were taken for ") +
               (List == NumberList::blocks ? "decimal block or page numbers"
                                           : "decimal byte addresses") +
               "; choose with --format decimal, hex or blocks";
    }

    static Fit fit(Bytes head, bool whole) {
        const Fit shape = LineReader<Number<List>>::fit(head, whole);
        return shape != Fit::none && ListSample(head).likeliest() == List ? shape : Fit::none;
    }

    static std::unique_ptr<RecordReader> open(Input input) {
        const bool certain = ListSample(input.peek(BaseEvidence::reach)).base.letters;
        return std::make_unique<NumberReader>(std::move(input), certain);
    }

private:
    bool certain_;
};

} // namespace

std::uint64_t largest_listed(Bytes head) {
    return ListSample(head).largest();
}

TraceFormat number_list_format(NumberList list, std::string_view name,
                               std::string_view description) {
    using enum NumberList;
    if (list == hex) {
        return {name, description, NumberReader<hex>::fit, NumberReader<hex>::open};
    }
    if (list == decimal) {
        return {name, description, NumberReader<decimal>::fit, NumberReader<decimal>::open};
    }
    return {name, description, NumberReader<blocks>::fit, NumberReader<blocks>::open};
}

} // namespace strata
