// The course pipeline's text: `PC class dest src1 src2`, and optionally a data address.
#include <strata/traces/parsers/text_probe.hpp>

#include <fmt/core.h>

namespace strata::formats {
namespace {

constexpr std::size_t short_form = 5;
constexpr std::size_t long_form = 6;

/// The classes from -1 to 2. Georgia Tech's traces have a class -1, which runs on the unit of class
/// 1.
constexpr std::array classes{InstructionClass::multiply, InstructionClass::integer,
                             InstructionClass::multiply, InstructionClass::load};

/// The fields of a line that has the right number of them. Each function throws `Damage`.
class PipelineLine {
public:
    explicit PipelineLine(const TextReader& text) : text_(text) {}

    Instruction instruction() const {
        Instruction instruction;
        instruction.address = address(0);
        instruction.kind = classes[number(1, -1, 2, "a class") + 1];
        instruction.destinations[0] = register_in(2);
        instruction.sources[0] = register_in(3);
        instruction.sources[instruction.sources[0] == no_register ? 0 : 1] = register_in(4);
        return instruction;
    }

    Address address(std::size_t column) const {
        const std::string_view field = text_.fields()[column];
        const auto value = parse_hex(field);
        if (!value) {
            text_.refuse(fmt::format("has {} where a hexadecimal address of up to 64 bits belongs",
                                     quote(field)));
        }
        return *value;
    }

private:
    std::int64_t number(std::size_t column, int least, int most, std::string_view what) const {
        const std::string_view field = text_.fields()[column];
        const auto value = parse_integer(field);
        if (!value || *value < least || *value > most) {
            text_.refuse(fmt::format("has {} where {} from {} to {} belongs", quote(field), what,
                                     least, most));
        }
        return *value;
    }

    Register register_in(std::size_t column) const {
        const std::int64_t value = number(column, -1, no_register - 1, "a register");
        return value < 0 ? no_register : static_cast<Register>(value);
    }

    const TextReader& text_;
};

Parsed parse_pipeline_line(const TextReader& text, LineRecord& record) {
    if (text.fields().size() != short_form && text.fields().size() != long_form) {
        return Parsed::bad;
    }
    record.origin = PipelineLine(text).instruction().address;
    return Parsed::exact;
}

/// A table of small numbers parses too. The evidence for instructions is a -1 for "no register", or
/// PCs that are plainly hexadecimal, or PCs that mostly advance by an instruction's length.
void judge_pcs(const TextProbe& probe, Review& review) {
    const std::vector<ProbedLine>& lines = probe.records();
    if (lines.empty() || probe.base().has_letters()) {
        return;
    }
    const auto is_length = [](Address step) { return step == 2 || step == 4 || step == 8; };
    std::size_t hex_steps = 0;
    std::size_t decimal_steps = 0;
    for (std::size_t i = 1; i < lines.size(); ++i) {
        hex_steps += is_length(lines[i].record.origin - lines[i - 1].record.origin) ? 1 : 0;
        decimal_steps += is_length(parse_decimal(lines[i].fields[0]).value_or(0) -
                                   parse_decimal(lines[i - 1].fields[0]).value_or(0))
                             ? 1
                             : 0;
    }
    const bool names_no_register = std::ranges::any_of(
        lines, [](const ProbedLine& line) { return std::ranges::count(line.fields, "-1") > 0; });
    if (!names_no_register && 2 * std::max(hex_steps, decimal_steps) < lines.size()) {
        review.object("the numbers in column 1 do not follow each other as PCs do");
    } else if (decimal_steps > hex_steps) {
        review.guess("the PCs were taken for hexadecimal, though they advance as decimal numbers "
                     "do; --format pipeline confirms that");
    }
}

Review review_pipeline(const Head& head) {
    using enum ColumnRole;
    static constexpr std::array columns{pc, unknown, unknown, unknown, unknown, unknown};
    const TextProbe probe(head, {columns, "\"PC class dest src1 src2\", with or without an address",
                                 parse_pipeline_line});
    Review review = probe.review();
    judge_pcs(probe, review);
    return review;
}

class PipelineReader final : public ReviewedReader {
public:
    explicit PipelineReader(Input input)
        : ReviewedReader(review_pipeline(Head::of(input))), text_(std::move(input)) {}

    StreamTraits traits() const override { return {}; }

    void read(Batch& batch) override {
        while (batch.room() > 0 && (columns_ == 0 ? text_.first_record() : text_.next())) {
            append(batch);
        }
    }

private:
    void append(Batch& batch) {
        const auto& fields = text_.fields();
        if (columns_ == 0 && (fields.size() == short_form || fields.size() == long_form)) {
            columns_ = fields.size();
        }
        if (fields.size() != columns_) {
            text_.refuse(fmt::format("has {} fields, but should be \"PC class dest src1 src2{}\"",
                                     fields.size(), columns_ == long_form ? " address" : ""));
        }
        const PipelineLine line(text_);
        Instruction instruction = line.instruction();
        if (columns_ == long_form) {
            // The sixth field is a data address only for a load (class 2), where even 0 counts as
            // one.
            *batch.free_references() = {line.address(5), 0, ReferenceKind::read};
            instruction.loads = instruction.kind == InstructionClass::load ? 1 : 0;
        }
        *batch.free_instructions() = instruction;
        batch.grow(1, instruction.loads);
    }

    TextReader text_;
    std::size_t columns_ = 0;
};

} // namespace

TraceFormat pipeline_format() {
    return {"pipeline", "course pipeline text: PC class dest src1 src2 [address]",
            [](Bytes head, bool whole) {
                return review_pipeline({head, whole}).fit;
            },
            [](Input input) -> std::unique_ptr<RecordReader> {
                return std::make_unique<PipelineReader>(std::move(input));
            }};
}

} // namespace strata::formats
