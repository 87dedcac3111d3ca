/// Where bytes come from: a file, a decompressor or an archive.
#pragma once

#include <strata/kernel/error.hpp>

#include <atomic>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace strata {

using Bytes = std::span<const std::uint8_t>;

inline std::string_view as_text(Bytes bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline Bytes as_bytes(std::string_view text) {
    return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

/// Loads a little-endian integer from any alignment.
template <class Integer>
Integer load_little(const std::uint8_t* bytes) {
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    Integer value;
    std::memcpy(&value, bytes, sizeof value);
    return value;
}

/// Reports that the input is truncated or corrupt, after all the good bytes have been delivered.
/// The message gives the place and the cause, and the caller adds the file's name.
class Damage : public Error {
public:
    using Error::Error;
};

class ByteSource {
public:
    virtual ~ByteSource() = default;

    /// Fills the front of `buffer` and returns the number of bytes, or 0 at the end. Throws
    /// `Damage`.
    virtual std::size_t read(std::span<std::uint8_t> buffer) = 0;

    /// The length in bytes, if the source can `seek`.
    virtual std::optional<std::uint64_t> length() const { return std::nullopt; }
    virtual void seek(std::uint64_t /*offset*/) {}
};

/// The progress of a file that is being read, and the flags by which other threads cancel the
/// reading.
struct FileState {
    std::optional<std::uint64_t> length; ///< unknown for a pipe
    std::atomic<std::uint64_t> position = 0;
    std::atomic<bool> closing = false;
    const std::atomic<bool>* interrupt = nullptr;

    /// Whether reading was cancelled. A read then stops waiting for a pipe or running a program.
    bool abandoned() const { return closing || (interrupt != nullptr && *interrupt); }

    /// Waits until `descriptor` has something to read. Returns false if reading is cancelled first.
    bool wait_for(int descriptor) const;
};

/// Opens a file, or standard input for "-". `state` must outlive the source. Throws `Error`.
std::unique_ptr<ByteSource> open_file(const std::string& path, FileState& state);

/// How messages name `path`.
inline std::string display_name(const std::string& path) {
    return path == "-" ? "standard input" : path;
}

} // namespace strata
