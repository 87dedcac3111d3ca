/// Decodes a single compressed stream, one buffer at a time.
#pragma once

#include <strata/traces/input/byte_source.hpp>

namespace strata {

class StreamDecoder {
public:
    enum class Status { running, finished, corrupt, too_large };
    struct Step {
        std::size_t input_left;
        std::size_t output_left;
        Status status;
    };

    StreamDecoder() = default;
    StreamDecoder(const StreamDecoder&) = delete;
    StreamDecoder& operator=(const StreamDecoder&) = delete;
    virtual ~StreamDecoder() = default;

    /// Decodes until a buffer runs out, the stream ends or a fault is found. The counts in the
    /// result hold after a fault too. Input beyond the end of the stream is left unread.
    virtual Step step(Bytes in, std::span<std::uint8_t> out) = 0;
};

std::unique_ptr<StreamDecoder> make_gzip_decoder();
std::unique_ptr<StreamDecoder> make_bzip2_decoder();
std::unique_ptr<StreamDecoder> make_xz_decoder();
std::unique_ptr<StreamDecoder> make_zstd_decoder();

} // namespace strata
