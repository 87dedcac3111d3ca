/// Writes a stream of records as a `.strata` file.
#pragma once

#include <strata/traces/native/frame_encoder.hpp>
#include <strata/traces/native/reference_frame.hpp>
#include <strata/traces/writers/writer.hpp>

#include <unordered_set>

namespace strata {

/// The writer never seeks, so its output may be a pipe.
class NativeWriter final : public TraceWriter {
public:
    NativeWriter(const StreamTraits& traits, Sink sink);

    void keep_notes(const CodeMap& code) override { code_ = &code; }
    void write(Records records) override;

    /// Writes the last frame and the index, without which the file counts as cut short.
    void finish() override;

private:
    void put(std::string_view bytes);
    void put_chunk(const native::Buffer& content);
    void put_frame();
    void put_new_notes();

    Sink sink_;
    const CodeMap* code_ = nullptr;
    std::unordered_set<Address> noted_;
    native::FrameEncoder frame_;
    native::ReferenceEncoder references_; // a stream uses either this or `frame_`
    native::Buffer index_{static_cast<std::uint8_t>(native::Chunk::index)};
    std::uint64_t offset_ = 0;
    std::uint64_t instructions_ = 0; // records in the frames already written
};

} // namespace strata
