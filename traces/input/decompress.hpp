/// Detects and decompresses gzip, bzip2, xz and zstd data, in one stream or several end to end.
#pragma once

#include <strata/traces/input/input.hpp>
#include <strata/traces/input/stream_decoder.hpp>

namespace strata {

struct Compression {
    std::string_view name;
    bool (*begins)(std::string_view head);
    std::unique_ptr<StreamDecoder> (*make_decoder)();
};

/// Returns the compression whose signature `head` starts with, or null.
const Compression* detect_compression(Bytes head);

/// If `head` starts a compressed file that Strata cannot read, returns the command that unpacks it.
std::string_view unpacking_command(Bytes head);

/// The source delivers every byte that can be decoded before it throws `Damage`, which gives the
/// offset in the compressed data.
std::unique_ptr<ByteSource> decompress(const Compression& compression, Input compressed);

} // namespace strata
