// The native format's container: checksummed chunks, then an index and a trailer.
#include <strata/traces/format.hpp>
#include <strata/traces/native/frame_decoder.hpp>
#include <strata/traces/native/notes.hpp>
#include <strata/traces/native/reference_frame.hpp>

#include <fmt/core.h>
#include <zstd.h>

namespace strata::formats {
namespace {

using namespace native;

class NativeReader final : public RecordReader {
public:
    explicit NativeReader(Input input) : input_(std::move(input)) {
        report_malformed([&] { read_header(); });
    }

    StreamTraits traits() const override { return traits_; }

    void read(Batch& batch) override {
        report_malformed([&] {
            while (left() == 0 && !ended_) {
                read_chunk();
            }
            if (!ended_) {
                references_only() ? references_.decode(batch) : frame_.decode(batch);
            }
        });
    }

    void describe_into(CodeMap& code) override { code_ = &code; }

    std::uint64_t seek_towards(std::uint64_t instruction) override {
        const auto length = input_.length();
        if (!length || *length < trailer_size) {
            return 0;
        }
        Position best{0, input_.offset()};
        try {
            report_malformed([&] {
                std::uint64_t offset = best.offset;
                for (const Position& frame : frames_up_to(instruction, *length)) {
                    if (code_ != nullptr) {
                        offset = read_notes_before(frame, offset);
                    }
                    best = frame;
                }
            });
        } catch (const Damage&) {
            // Reading from the start will find how much of the file is good.
        }
        input_.seek(best.offset);
        next_instruction_ = best.instruction;
        return best.instruction;
    }

private:
    struct Position {
        std::uint64_t instruction;
        std::uint64_t offset;
    };

    bool references_only() const { return traits_.kind == StreamKind::references; }
    std::uint64_t left() const { return frame_.left() + references_.left(); }

    template <class Work>
    void report_malformed(Work work) {
        try {
            work();
        } catch (const Malformed&) {
            fail("a chunk is corrupt, or missing before this one");
        }
    }

    [[noreturn]] void fail(std::string_view problem) const {
        throw Damage(fmt::format("offset {}: {}", chunk_offset_, problem));
    }

    Bytes take(std::size_t count) {
        const Bytes bytes = input_.peek(count);
        if (bytes.size() < count) {
            input_.raise_damage();
            fail(fmt::format("the trace is cut short, and ends at offset {}",
                             input_.offset() + bytes.size()));
        }
        input_.consume(count);
        return bytes.first(count);
    }

    /// Decompresses the next chunk. Its content stays valid until the next call.
    Cursor decompress_chunk() {
        constexpr std::size_t descriptor_at = 4; // in a zstd frame (RFC 8878, section 3.1.1.1.1)
        constexpr unsigned has_checksum = 4;
        chunk_offset_ = input_.offset();
        const auto size = load_little<std::uint32_t>(take(sizeof(std::uint32_t)).data());
        Cursor::require(size > descriptor_at && size <= largest_chunk);
        const Bytes compressed = take(size);
        const unsigned long long content_size =
            ZSTD_getFrameContentSize(compressed.data(), compressed.size());
        Cursor::require(content_size <= largest_chunk &&
                        (compressed[descriptor_at] & has_checksum) != 0);
        content_.resize(content_size);
        if (ZSTD_decompress(content_.data(), content_.size(), compressed.data(),
                            compressed.size()) != content_size) {
            fail("a chunk is corrupt: it does not match its checksum");
        }
        return Cursor(content_);
    }

    void read_header() {
        const Bytes preamble = take(preamble_size);
        if (!as_text(preamble).starts_with(signature)) {
            fail("this is not a native trace, since the signature is missing");
        }
        const auto written_by = load_little<std::uint32_t>(preamble.data() + signature.size());
        if (written_by > version) {
            throw Error(fmt::format("the trace has native format version {}, and this Strata reads "
                                    "up to version {}; upgrade Strata",
                                    written_by, version));
        }
        Cursor header = decompress_chunk();
        Cursor::require(written_by > 0 && static_cast<Chunk>(header.byte()) == Chunk::header);
        traits_.kind = static_cast<StreamKind>(header.byte());
        if (traits_.kind > StreamKind::branches) {
            throw Error(
                "the trace holds a kind of record that this Strata cannot read; upgrade it");
        }
        traits_.registers.stack_pointer = header.byte();
        traits_.registers.instruction_pointer = header.byte();
        const unsigned flags =
            header.byte(references_only() ? has_origins_flag | in_blocks_flag : 0);
        traits_.has_origins = (flags & has_origins_flag) != 0;
        traits_.in_blocks = (flags & in_blocks_flag) != 0;
    }

    void read_chunk() {
        Cursor content = decompress_chunk();
        const auto kind = static_cast<Chunk>(content.byte());
        if (kind == Chunk::frame) {
            Cursor::require(content.varint() == next_instruction_);
            references_only() ? references_.start(content, traits_.has_origins)
                              : frame_.start(content);
            next_instruction_ += left();
        } else if (kind == Chunk::index) {
            read_end(content);
        } else {
            read_optional(kind, content);
        }
    }

    void read_optional(Chunk kind, Cursor content) {
        Cursor::require(kind >= Chunk::first_optional);
        if (kind == Chunk::notes && code_ != nullptr) {
            read_notes(content, *code_);
        }
    }

    /// Each note is stored only once, so a seek must read the notes between the frames that it
    /// skips. This reads those from `offset` up to `frame`, and returns the offset of that frame's
    /// end.
    std::uint64_t read_notes_before(const Position& frame, std::uint64_t offset) {
        for (input_.seek(offset); input_.offset() < frame.offset;) {
            Cursor content = decompress_chunk();
            const auto kind = static_cast<Chunk>(content.byte());
            read_optional(kind, content);
        }
        const auto size = load_little<std::uint32_t>(take(sizeof(std::uint32_t)).data());
        return input_.offset() + size;
    }

    void read_end(Cursor index) {
        Position last{};
        do {
            last = {index.varint(), index.varint()};
        } while (!index.at_end());
        Cursor::require(last.instruction == next_instruction_);
        const Bytes trailer = take(trailer_size);
        Cursor::require(load_little<std::uint64_t>(trailer.data()) == last.offset &&
                        as_text(trailer).ends_with(signature));
        chunk_offset_ = input_.offset();
        if (!input_.peek(1).empty()) {
            fail("other data follows the end of the trace");
        }
        input_.raise_damage();
        ended_ = true;
    }

    /// The frames that start at or before `instruction`.
    std::vector<Position> frames_up_to(std::uint64_t instruction, std::uint64_t length) {
        input_.seek(length - trailer_size);
        const auto index_offset = load_little<std::uint64_t>(take(trailer_size).data());
        Cursor::require(index_offset < length);
        input_.seek(index_offset);
        Cursor index = decompress_chunk();
        Cursor::require(static_cast<Chunk>(index.byte()) == Chunk::index);
        std::vector<Position> frames;
        while (!index.at_end()) {
            const Position frame{index.varint(), index.varint(length)};
            if (frame.instruction <= instruction) {
                frames.push_back(frame);
            }
        }
        return frames;
    }

    Input input_;
    StreamTraits traits_;
    CodeMap* code_ = nullptr;
    Buffer content_;
    FrameDecoder frame_;
    ReferenceDecoder references_;
    std::uint64_t chunk_offset_ = 0;
    std::uint64_t next_instruction_ = 0; // the number of the next frame's first instruction
    bool ended_ = false;
};

} // namespace

TraceFormat strata_format() {
    return {"strata", "the native format: small, checksummed, indexed and the fastest to replay",
            [](Bytes head, bool /*whole*/) {
                return as_text(head).starts_with(signature) ? Fit::certain : Fit::none;
            },
            [](Input input) -> std::unique_ptr<RecordReader> {
                return std::make_unique<NativeReader>(std::move(input));
            },
            signature};
}

} // namespace strata::formats
