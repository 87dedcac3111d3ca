// The course pipeline's text: `PC class dest src1 src2`, and optionally a data address.
#include <strata/traces/format.hpp>
#include <strata/traces/input/text_reader.hpp>

#include <fmt/core.h>

namespace strata::formats {
namespace {

constexpr std::size_t short_form = 5;
constexpr std::size_t long_form = 6;
constexpr std::array classes{InstructionClass::integer, InstructionClass::multiply,
                             InstructionClass::load};

class PipelineReader final : public RecordReader {
public:
    explicit PipelineReader(Input input) : text_(std::move(input)) {}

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
        Instruction instruction;
        instruction.address = address(fields[0]);
        instruction.kind = classes[number(fields[1], 0, 2, "a class")];
        instruction.destinations[0] = register_in(fields[2]);
        instruction.sources[0] = register_in(fields[3]);
        instruction.sources[instruction.sources[0] == no_register ? 0 : 1] = register_in(fields[4]);
        if (columns_ == long_form) {
            // The sixth field is a data address only for a load (class 2), where even 0 counts as
            // one.
            *batch.free_references() = {address(fields[5]), 0, ReferenceKind::read};
            instruction.loads = instruction.kind == InstructionClass::load ? 1 : 0;
        }
        *batch.free_instructions() = instruction;
        batch.grow(1, instruction.loads);
    }

    Address address(std::string_view field) const {
        const auto value = parse_hex(field);
        if (!value) {
            text_.refuse(fmt::format("has {} where a hexadecimal address of up to 64 bits belongs",
                                     quote(field)));
        }
        return *value;
    }

    std::int64_t number(std::string_view field, int least, int most, std::string_view what) const {
        const auto value = parse_integer(field);
        if (!value || *value < least || *value > most) {
            text_.refuse(fmt::format("has {} where {} from {} to {} belongs", quote(field), what,
                                     least, most));
        }
        return *value;
    }

    Register register_in(std::string_view field) const {
        const std::int64_t value = number(field, -1, no_register - 1, "a register");
        return value < 0 ? no_register : static_cast<Register>(value);
    }

    TextReader text_;
    std::size_t columns_ = 0;
};

/// Only the shape of the first lines is judged, so that a bad value gets the reader's message.
Fit fit_pipeline(Bytes head, bool /*whole*/) {
    constexpr int lines_tried = 3;
    try {
        TextReader text(input_from(head));
        for (int line = 0; line < lines_tried && (line == 0 ? text.first_record() : text.next());
             ++line) {
            const auto& fields = text.fields();
            if ((fields.size() == short_form || fields.size() == long_form) &&
                parse_hex(fields[0]) && parse_integer(fields[1]) && parse_integer(fields[2])) {
                return line == 0 ? Fit::likely : Fit::damaged;
            }
        }
    } catch (const Damage&) {
        return Fit::none;
    }
    return Fit::none;
}

} // namespace

TraceFormat pipeline_format() {
    return {"pipeline", "course pipeline text: PC class dest src1 src2 [address]", fit_pipeline,
            [](Input input) -> std::unique_ptr<RecordReader> {
                return std::make_unique<PipelineReader>(std::move(input));
            }};
}

} // namespace strata::formats
