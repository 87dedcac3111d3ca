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

/// A little-endian integer at any alignment.
template <class Integer>
Integer load_little(const std::uint8_t* bytes) {
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    Integer value;
    std::memcpy(&value, bytes, sizeof value);
    return value;
}

/// The input is cut short or corrupt from here on. All that came before has been delivered.
/// The message gives the place and the cause; whoever knows the file's name adds it.
class Damage : public Error {
public:
    using Error::Error;
};

class ByteSource {
public:
    virtual ~ByteSource() = default;

    /// Fills the front of `buffer` and returns how much; 0 at the end. Throws `Damage`.
    virtual std::size_t read(std::span<std::uint8_t> buffer) = 0;

    /// The length, from a source that can `seek`.
    virtual std::optional<std::uint64_t> length() const { return std::nullopt; }
    virtual void seek(std::uint64_t /*offset*/) {}
};

/// What other threads may see of, and ask of, a file that is being read.
struct FileState {
    std::optional<std::uint64_t> length; ///< unknown for a pipe
    std::atomic<std::uint64_t> position = 0;
    std::atomic<bool> closing = false;
    const std::atomic<bool>* interrupt = nullptr;

    /// If so, a read gives up waiting on a pipe, or running a program.
    bool abandoned() const { return closing || (interrupt != nullptr && *interrupt); }

    /// Waits until `descriptor` has something to read, or returns false once abandoned.
    bool wait_for(int descriptor) const;
};

/// "-" is standard input. `state` must outlive the source. Throws `Error`.
std::unique_ptr<ByteSource> open_file(const std::string& path, FileState& state);

/// How messages name `path`.
inline std::string display_name(const std::string& path) {
    return path == "-" ? "standard input" : path;
}

} // namespace strata
