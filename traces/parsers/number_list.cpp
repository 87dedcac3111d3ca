#include <strata/kernel/quantity.hpp>
#include <strata/traces/parsers/number_list.hpp>
#include <strata/traces/parsers/text_probe.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

/// Drops the brackets of a list that was copied from a program, and the full stop of a sentence.
std::string_view without_punctuation(std::string_view field) {
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    if (is_digit(field.front()) && is_digit(field.back())) {
        return field;
    }
    field.remove_prefix(std::min(field.find_first_not_of("[{('"), field.size()));
    return field.substr(0, field.find_last_not_of("]})'.") + 1);
}

/// The LIRS traces have a line of "*" here and there.
bool is_marker(const TextReader& text) {
    return text.fields().size() == 1 && text.fields()[0] == "*";
}

/// Accepts numbers of any base, since the list as a whole decides the base.
Parsed parse_list_line(const TextReader& text, LineRecord& /*record*/) {
    std::size_t count = 0;
    for (const std::string_view field : text.fields()) {
        const std::string_view number = without_punctuation(field);
        if (!number.empty() && !is_whole_number(number)) {
            return is_marker(text) ? Parsed::nothing : Parsed::bad;
        }
        count += number.empty() ? 0 : 1;
    }
    if (count == 0) {
        return Parsed::nothing;
    }
    return count == 1 ? Parsed::exact : Parsed::loose;
}

/// What the first lines of a list show of its base and its range.
struct ListSample {
    static constexpr std::size_t reach = std::size_t{64} << 10; // bytes that are looked at

    BaseEvidence base;
    std::vector<std::uint64_t> numbers; // read as decimal

    /// Reading stops at the first sure sign of hexadecimal, which is all that such a list needs.
    explicit ListSample(Bytes head) {
        // A number that the end of the sample cuts short is left out.
        const std::size_t end =
            head.size() <= reach ? head.size() : as_text(head).find_last_of("\n\r ,", reach) + 1;
        try {
            TextReader text(input_from(head.first(end)));
            while ((!base.has_letters() || base.says_binary()) && text.next()) {
                const auto& fields = text.fields();
                if (LineRecord unused;
                    fields.size() == 1 || parse_list_line(text, unused) != Parsed::bad) {
                    std::ranges::for_each(fields, [this](std::string_view field) { add(field); });
                }
            }
        } catch (const Damage&) {
            return; // the reader will report it
        }
    }

    void add(std::string_view field) {
        const std::string_view number = without_punctuation(field);
        if (const auto decimal = parse_decimal(number); decimal || is_whole_number(number)) {
            base.add(number);
            numbers.push_back(decimal.value_or(0));
        }
    }

    std::uint64_t largest() const { return numbers.empty() ? 0 : std::ranges::max(numbers); }

    /// A dense list is taken for block numbers: aligned addresses can fill at most half of their
    /// range, and real ones lie far from 0.
    bool is_dense() const {
        constexpr std::size_t least_for_blocks = 256;
        const std::uint64_t top = largest();
        if (numbers.size() < least_for_blocks || top / 2 >= numbers.size()) {
            return false;
        }
        std::vector<bool> seen(top + 1);
        for (const std::uint64_t number : numbers) {
            seen[number] = true;
        }
        return static_cast<std::uint64_t>(std::count(seen.begin(), seen.end(), true)) - 1 > top / 2;
    }

    NumberList likeliest(bool headed_as_blocks) const {
        if (base.says_binary() || base.looks_binary()) {
            return NumberList::binary;
        }
        if (base.says_hex()) {
            return NumberList::hex;
        }
        return headed_as_blocks || is_dense() ? NumberList::blocks : NumberList::decimal;
    }
};

/// Whether several lines of numbers are the rows of a table, and not a list that was wrapped. A
/// table has few columns, or very many rows, or columns whose numbers differ in length, or a
/// column that never changes.
bool is_table(const std::vector<ProbedLine>& rows) {
    constexpr std::size_t least_list_width = 4;
    constexpr std::size_t most_list_rows = 64;
    constexpr double most_digits_apart = 1.5;
    const std::string_view opening = trim(rows[0].text);
    if (opening.ends_with(',') && opening.find(", ") != std::string_view::npos) {
        return false;
    }
    std::size_t width = 0;
    for (const ProbedLine& row : rows) {
        width = std::max(width, row.fields.size());
    }
    std::vector<double> digits(width);
    std::vector<std::size_t> repeats(width); // of the first row's number
    std::size_t full_rows = 0;
    for (const ProbedLine& row : rows) {
        if (row.fields.size() == width) {
            ++full_rows;
            for (std::size_t i = 0; i < width; ++i) {
                digits[i] += static_cast<double>(row.fields[i].size());
                repeats[i] +=
                    i < rows[0].fields.size() && row.fields[i] == rows[0].fields[i] ? 1 : 0;
            }
        }
    }
    const auto [least, most] = std::ranges::minmax(digits);
    return width < least_list_width || full_rows > most_list_rows ||
           (full_rows > 2 && (most - least > most_digits_apart * static_cast<double>(full_rows) ||
                              std::ranges::max(repeats) == full_rows));
}

std::string guess_of(NumberList list, const BaseEvidence& base) {
    if (list == NumberList::binary) {
        return "the numbers have only the digits 0 and 1, and were taken for binary addresses; "
               "choose with --format binary, hex or decimal";
    }
    const std::string_view others = base.may_be_binary() ? ", binary" : "";
    if (list == NumberList::hex) {
        return fmt::format("the numbers could be hexadecimal or decimal, and were taken for "
                           "hexadecimal addresses; choose with --format hex, decimal{} or blocks",
                           others);
    }
    return fmt::format(
        "the numbers could be decimal or hexadecimal, and were taken for decimal {}; "
        "choose with --format decimal, hex{} or blocks",
        list == NumberList::blocks ? "block or page numbers" : "byte addresses", others);
}

struct ListReview {
    Review review;
    bool several_a_line = false;
};

ListReview review_list(NumberList list, const Head& head) {
    static constexpr std::array columns{ColumnRole::block};
    const TextProbe probe(head, {columns, "whole numbers", parse_list_line});
    const std::vector<ProbedLine>& rows = probe.records();
    ListReview result{probe.review(), std::ranges::any_of(rows, [](const ProbedLine& row) {
                          return row.parsed == Parsed::loose;
                      })};
    Review& review = result.review;
    if (rows.empty()) {
        return result;
    }
    if (result.several_a_line && rows.size() > 1) {
        review.omit("the lines hold several numbers each, and were read as one list, row by row");
        if (is_table(rows)) {
            review.object("the numbers stand in columns");
        }
    }
    if (review.fit == Fit::none) {
        // The objection holds for lists of every base, so one of them states it.
        review.objection = list == NumberList::decimal ? review.objection : "";
        return result;
    }
    const ListSample sample(head.bytes);
    const bool headed_as_blocks =
        !probe.titles().empty() && role_named(probe.titles().back().text) == ColumnRole::block;
    if (sample.likeliest(headed_as_blocks) != list) {
        review.fit = Fit::none;
    }
    if (!sample.base.has_letters()) {
        review.guess(guess_of(list, sample.base));
    }
    return result;
}

template <NumberList List>
class NumberReader final : public ReviewedReader {
public:
    NumberReader(Input input, const ListReview& reviewed)
        : ReviewedReader(reviewed.review), text_(std::move(input)),
          several_a_line_(reviewed.several_a_line) {}

    StreamTraits traits() const override {
        return {.kind = StreamKind::references, .in_blocks = List == NumberList::blocks};
    }

    void read(Batch& batch) override {
        while (batch.room() > 0) {
            if (delivered_ < pending_.size()) {
                *batch.free_references() = {pending_[delivered_++], 0, ReferenceKind::read};
                batch.grow(0, 1);
                continue;
            }
            if (started_ && List != NumberList::binary) {
                parse_fast(batch);
            }
            if (batch.room() == 0 || !text_.next()) {
                return;
            }
            if (parse_line()) {
                started_ = started_ || !pending_.empty();
                continue;
            }
            pending_.clear();
            if (started_ || !text_.is_title()) {
                text_.refuse(fmt::format("should be {} {}",
                                         several_a_line_ ? "a list, each entry a" : "one", entry));
            }
        }
    }

    static TraceFormat format(std::string_view name, std::string_view description) {
        return {name, description,
                [](Bytes head, bool whole) {
                    return review_list(List, {head, whole}).review.fit;
                },
                [](Input input) -> std::unique_ptr<RecordReader> {
                    const ListReview reviewed = review_list(List, Head::of(input));
                    return std::make_unique<NumberReader>(std::move(input), reviewed);
                }};
    }

private:
    static constexpr std::string_view entry =
        List == NumberList::hex      ? "hexadecimal address"
        : List == NumberList::binary ? "binary address"
                                     : "decimal number (a hexadecimal list takes --format hex)";

    /// Puts the line's numbers into `pending_`, and returns whether the line is good.
    bool parse_line() {
        pending_.clear();
        delivered_ = 0;
        for (const std::string_view field : text_.fields()) {
            const std::string_view number = without_punctuation(field);
            const auto value = List == NumberList::hex      ? parse_hex(number)
                               : List == NumberList::binary ? parse_binary(number)
                                                            : parse_decimal(number);
            if (value) {
                pending_.push_back(*value);
            } else if (!number.empty()) {
                return is_marker(text_);
            }
        }
        return several_a_line_ || pending_.size() <= 1;
    }

    void parse_fast(Batch& batch) {
        Reference* const references = batch.free_references();
        batch.grow(0, text_.parse_fast(batch.room(), [&](Scanner& line, std::size_t index) {
            Address address = 0;
            const bool good =
                List == NumberList::hex ? line.hex(address) : line.number<10, 19>(address);
            references[index] = {address, 0, ReferenceKind::read};
            return good;
        }));
    }

    TextReader text_;
    bool several_a_line_;
    bool started_ = false;
    std::vector<Address> pending_; // the numbers of the current line
    std::size_t delivered_ = 0;
};

} // namespace

std::uint64_t largest_listed(Bytes head) {
    return ListSample(head).largest();
}

TraceFormat number_list_format(NumberList list, std::string_view name,
                               std::string_view description) {
    using enum NumberList;
    constexpr std::array formats{NumberReader<hex>::format, NumberReader<decimal>::format,
                                 NumberReader<blocks>::format, NumberReader<binary>::format};
    return formats[static_cast<std::size_t>(list)](name, description);
}

} // namespace strata
