/// Reads the one file in a tar archive.
#pragma once

#include <strata/traces/input/input.hpp>

namespace strata {

inline constexpr std::size_t tar_block = 512;

/// Whether `head` is a tar header with a correct checksum.
bool is_tar(Bytes head);

/// The content of the archive's file. Folders, links, empty files and the hidden files that macOS
/// adds are passed over; a second file is an error.
std::unique_ptr<ByteSource> only_file_of_tar(Input archive);

} // namespace strata
