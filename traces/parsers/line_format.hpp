/// Makes a trace format out of the grammar of one line of text.
#pragma once

#include <strata/traces/parsers/text_probe.hpp>

namespace strata {

/// Maps letters of either case to their indices in a list.
class Letters {
public:
    static constexpr std::uint8_t none = 255;

    /// A space holds the place of a value that has no letter.
    constexpr explicit Letters(std::string_view lower_case_letters) {
        indices_.fill(none);
        for (std::size_t index = 0; index < lower_case_letters.size(); ++index) {
            const auto letter = static_cast<std::uint8_t>(lower_case_letters[index]);
            if (letter != ' ') {
                indices_[letter] = indices_[letter >= 'a' ? letter - 0x20 : letter] =
                    static_cast<std::uint8_t>(index);
            }
        }
    }

    template <class Value>
    bool read(std::uint8_t letter, Value& value) const {
        value = static_cast<Value>(indices_[letter]);
        return indices_[letter] != none;
    }
    template <class Value>
    bool read(std::string_view field, Value& value) const {
        return field.size() == 1 && read(static_cast<std::uint8_t>(field[0]), value);
    }

private:
    std::array<std::uint8_t, 256> indices_{};
};

inline bool read_hex(std::string_view field, Address& address) {
    const auto value = parse_hex(field);
    address = value.value_or(0);
    return value.has_value();
}

inline bool read_decimal_size(std::string_view field, std::uint32_t& size) {
    const std::int64_t value = parse_integer(field).value_or(-1);
    size = static_cast<std::uint32_t>(value);
    return value >= 0 && value <= largest_access;
}

/// A `Grammar` has:
/// - `traits`, `columns`, and `form`, which tells the user what a line should be;
/// - `Parsed parse(const TextReader&, LineRecord&)`, which defines the format;
/// - `bool parse_fast(Scanner&, LineRecord&)`, which must agree with it wherever it succeeds;
/// - optionally `void judge(const TextProbe&, Review&)`, which checks that the values are
/// plausible.
template <class Grammar>
class LineReader final : public ReviewedReader {
public:
    explicit LineReader(Input input)
        : ReviewedReader(review_of(Head::of(input))), text_(std::move(input)) {}

    StreamTraits traits() const override { return Grammar::traits; }

    void read(Batch& batch) override {
        while (batch.room() > 0) {
            if (started_) {
                parse_fast(batch);
            }
            if (batch.room() == 0 || !text_.next()) {
                return;
            }
            LineRecord record;
            const Parsed parsed = Grammar::parse(text_, record);
            if (parsed == Parsed::bad && (started_ || !text_.is_title())) {
                text_.refuse("should be " + std::string(Grammar::form));
            }
            if (parsed == Parsed::exact || parsed == Parsed::loose) {
                started_ = true;
                put(record, batch.free_references(), batch.free_instructions(),
                    batch.free_origins());
                grow(batch, 1);
            }
        }
    }

    static Review review_of(const Head& head) {
        const TextProbe probe(head, {Grammar::columns, Grammar::form, Grammar::parse});
        Review review = probe.review();
        probe.review_base(review);
        if constexpr (requires { Grammar::judge(probe, review); }) {
            if (!probe.records().empty()) {
                Grammar::judge(probe, review);
            }
        }
        return review;
    }

private:
    static constexpr bool branches = Grammar::traits.kind == StreamKind::branches;

    void parse_fast(Batch& batch) {
        Reference* const references = batch.free_references();
        Instruction* const instructions = batch.free_instructions();
        Address* const origins = batch.free_origins();
        grow(batch, text_.parse_fast(batch.room(), [&](Scanner& line, std::size_t index) {
            LineRecord record;
            if (!Grammar::parse_fast(line, record)) {
                return false;
            }
            put(record, references + index, instructions + index, origins + index);
            return true;
        }));
    }

    static void put(const LineRecord& record, Reference* reference, Instruction* instruction,
                    Address* origin) {
        if constexpr (branches) {
            *instruction = conditional_branch(record.reference.address, record.taken);
        } else {
            reference->address = record.reference.address;
            reference->size = record.reference.size;
            reference->kind = record.reference.kind;
            if constexpr (Grammar::traits.has_origins) {
                *origin = record.origin;
            }
        }
    }

    static void grow(Batch& batch, std::size_t count) {
        batch.grow(branches ? count : 0, branches ? 0 : count);
        batch.grow_origins(Grammar::traits.has_origins ? count : 0);
    }

    TextReader text_;
    bool started_ = false;
};

/// The shared grammar of "ADDRESS LETTER" lines. `Line::letters` lists the letters for each kind of
/// reference in order, or for branches those for not taken and taken.
template <class Line, StreamKind Kind>
struct AddressThenLetter {
    static constexpr StreamTraits traits{Kind};
    static constexpr std::array columns = Kind == StreamKind::branches
                                              ? std::array{ColumnRole::pc, ColumnRole::taken}
                                              : std::array{ColumnRole::address, ColumnRole::kind};

    static Parsed parse(const TextReader& text, LineRecord& record) {
        const auto& fields = text.fields();
        return fields.size() == 2 && read_hex(fields[0], record.reference.address) &&
                       read(fields[1], record)
                   ? Parsed::exact
                   : Parsed::bad;
    }

    static bool parse_fast(Scanner& line, LineRecord& record) {
        return line.hex(record.reference.address) && line.blank() && read(line.take(), record);
    }

    template <class Letter>
    static bool read(Letter letter, LineRecord& record) {
        return Kind == StreamKind::branches ? Line::letters.read(letter, record.taken)
                                            : Line::letters.read(letter, record.reference.kind);
    }
};

template <class Grammar>
TraceFormat line_format(std::string_view name, std::string_view description) {
    return {name, description,
            [](Bytes head, bool whole) {
                return LineReader<Grammar>::review_of({head, whole}).fit;
            },
            [](Input input) -> std::unique_ptr<RecordReader> {
                return std::make_unique<LineReader<Grammar>>(std::move(input));
            }};
}

} // namespace strata
