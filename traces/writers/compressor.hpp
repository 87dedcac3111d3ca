/// Compresses bytes into a gzip, bzip2 or xz stream as they are written.
#pragma once

#include <functional>
#include <memory>
#include <string_view>

namespace strata {

/// Whatever the sink throws reaches the caller of `write` or `finish`.
class Compressor {
public:
    using Sink = std::function<void(std::string_view bytes)>;

    virtual ~Compressor() = default;

    virtual void write(std::string_view bytes) = 0;

    /// Ends the stream. Without this call, a reader finds the stream cut short.
    virtual void finish() = 0;
};

/// Chooses the compression by the ending of `file_name`: ".gz", ".bz2" or ".xz". Returns null for
/// any other ending. The level is the default of the gzip, bzip2 or xz command.
std::unique_ptr<Compressor> make_compressor(std::string_view file_name, Compressor::Sink sink);

} // namespace strata
