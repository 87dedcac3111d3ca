#include <strata/traces/reference_view.hpp>
#include <strata/traces/writers/text_writers.hpp>

#include <array>
#include <charconv>

namespace strata {
namespace {

/// The base of the text writers. It buffers a batch's lines, and notes the losses that all text
/// formats share.
class TextWriter : public TraceWriter {
protected:
    TextWriter(const StreamTraits& traits, Sink sink)
        : traits_(traits), view_(traits, 0), sink_(std::move(sink)) {
        lose_if(traits.kind == StreamKind::instructions,
                "registers, classes and branches: only the references are kept");
        lose_if(traits.in_blocks, "that the numbers are blocks, which now read as addresses");
    }

    void put(std::string_view text) { text_ += text; }
    void put(std::uint64_t number, int base) {
        std::array<char, 20> digits{};
        text_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number, base).ptr);
    }
    void flush() {
        sink_(text_);
        text_.clear();
    }

    StreamTraits traits_;
    ReferenceView view_;

private:
    Sink sink_;
    std::string text_;
};

class DinWriter final : public TextWriter {
public:
    DinWriter(const StreamTraits& traits, Sink sink, bool extended)
        : TextWriter(traits, std::move(sink)), extended_(extended) {
        lose_if(traits.kind == StreamKind::branches, "the outcomes: each branch becomes a fetch");
        lose_if(traits.has_origins, "the addresses of the instructions");
    }

    void write(Records records) override {
        bool modifies = false;
        bool words = true;
        for (const Reference& reference : view_.of(records).references) {
            const bool modify = reference.kind == ReferenceKind::modify;
            line(reference, modify ? ReferenceKind::read : reference.kind);
            if (modify) {
                line(reference, ReferenceKind::write);
            }
            modifies |= modify;
            words &= reference.size == 4 && reference.address % 4 == 0;
        }
        lose_if(modifies, "modifies: each becomes a read and a write");
        lose_if(!words && !extended_,
                "sizes and the low two address bits: din holds aligned words");
        flush();
    }

private:
    void line(const Reference& reference, ReferenceKind kind) {
        const std::string_view types = extended_ ? "rwimcv" : "012345";
        put(types.substr(static_cast<std::size_t>(kind), 1));
        put(" ");
        put(reference.address, 16);
        if (extended_) {
            put(" ");
            put(reference.size == 0 && kind <= ReferenceKind::misc ? 1 : reference.size, 16);
        }
        put("\n");
    }

    bool extended_;
};

class CsvWriter final : public TextWriter {
public:
    CsvWriter(const StreamTraits& traits, Sink sink) : TextWriter(traits, std::move(sink)) {
        if (traits.kind == StreamKind::branches) {
            put("address,taken\n");
        } else {
            put(traits.has_origins ? "type,address,size,pc\n" : "type,address,size\n");
        }
    }

    void write(Records records) override {
        traits_.kind == StreamKind::branches ? branches(records) : references(view_.of(records));
        flush();
    }

private:
    void branches(Records records) {
        for (const Instruction& branch : records.instructions) {
            put("0x");
            put(branch.address, 16);
            put(branch.taken ? ",1\n" : ",0\n");
        }
    }

    void references(Records records) {
        for (std::size_t i = 0; i < records.size(); ++i) {
            put(name_of(records.references[i].kind));
            put(",0x");
            put(records.references[i].address, 16);
            put(",");
            put(records.references[i].size, 10);
            if (traits_.has_origins) {
                put(",0x");
                put(records.origins[i], 16);
            }
            put("\n");
        }
    }
};

} // namespace

std::unique_ptr<TraceWriter> make_din_writer(const StreamTraits& traits, TraceWriter::Sink sink,
                                             bool extended) {
    return std::make_unique<DinWriter>(traits, std::move(sink), extended);
}

std::unique_ptr<TraceWriter> make_csv_writer(const StreamTraits& traits, TraceWriter::Sink sink) {
    return std::make_unique<CsvWriter>(traits, std::move(sink));
}

} // namespace strata
