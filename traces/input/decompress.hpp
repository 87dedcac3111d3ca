/// gzip, bzip2, xz and zstd streams, concatenated ones too.
#pragma once

#include <strata/traces/input/input.hpp>

namespace strata {

class Codec;

struct Compression {
    std::string_view name;
    bool (*begins)(std::string_view head);
    std::unique_ptr<Codec> (*start)();
};

/// The compression whose signature `head` starts with, if any.
const Compression* detect_compression(Bytes head);

std::unique_ptr<ByteSource> decompress(const Compression& compression, Input packed);

} // namespace strata
