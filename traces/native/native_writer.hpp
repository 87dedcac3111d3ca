/// Writes a stream of instructions as a `.strata` file.
#pragma once

#include <strata/traces/native/frame_encoder.hpp>

#include <functional>

namespace strata {

/// Writes front to back, so a pipe will do.
class NativeWriter {
public:
    using Sink = std::function<void(std::string_view bytes)>;

    NativeWriter(const StreamTraits& traits, Sink sink);

    void write(Records records);

    /// Writes the last frame and the index, without which the file counts as cut short.
    void finish();

    std::uint64_t bytes_written() const { return offset_; }

private:
    void put(std::string_view bytes);
    void put_chunk(const native::Buffer& content);
    void put_frame();

    Sink sink_;
    native::FrameEncoder frame_;
    native::Buffer index_{static_cast<std::uint8_t>(native::Chunk::index)};
    std::uint64_t offset_ = 0;
    std::uint64_t instructions_ = 0; // in the frames already written
};

} // namespace strata
