/// The constants and number encodings of the native format, which docs/developing/native-format.md
/// specifies.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <vector>

namespace strata::native {

inline constexpr std::string_view signature = "\x89STRATA\n";
inline constexpr std::uint32_t version = 1;
inline constexpr std::size_t preamble_size = signature.size() + sizeof version;
inline constexpr std::size_t trailer_size = sizeof(std::uint64_t) + signature.size();

/// This limit holds for a chunk both before and after compression.
inline constexpr std::size_t largest_chunk = std::size_t{32} << 20;
inline constexpr std::size_t largest_table = std::size_t{1} << 17;
inline constexpr std::size_t longest_frame = std::size_t{1} << 20;

enum class Chunk : std::uint8_t {
    header = 1,
    frame = 2,
    index = 3,
    first_optional = 128, ///< a reader skips any unknown kind from this value up
    notes = 128,
};

inline constexpr unsigned has_origins_flag = 1;
inline constexpr unsigned in_blocks_flag = 2;

inline constexpr unsigned taken_flag = 1;
inline constexpr unsigned steps_stack_flag = 2;

using Buffer = std::vector<std::uint8_t>;

inline void put_varint(Buffer& out, std::uint64_t value) {
    for (; value >= 0x80; value >>= 7) {
        out.push_back(static_cast<std::uint8_t>(value | 0x80));
    }
    out.push_back(static_cast<std::uint8_t>(value));
}

/// A section is a varint length, followed by that many bytes.
inline void put_section(Buffer& out, const Buffer& section) {
    put_varint(out, section.size());
    out.insert(out.end(), section.begin(), section.end());
}

/// Maps small differences of either sign to small numbers.
inline std::uint64_t zigzag(std::uint64_t difference) {
    return difference << 1 ^ -(difference >> 63);
}

inline std::uint64_t unzigzag(std::uint64_t code) {
    return code >> 1 ^ -(code & 1);
}

/// Thrown for a chunk whose checksum is right, but whose content breaks the format's rules.
class Malformed : public std::exception {};

/// Reads a chunk's content, and throws `Malformed` rather than pass its end.
class Cursor {
public:
    Cursor() = default;
    explicit Cursor(Bytes bytes) : next_(bytes.data()), end_(bytes.data() + bytes.size()) {}

    static void require(bool condition) {
        if (!condition) [[unlikely]] {
            throw Malformed();
        }
    }

    Bytes rest() const { return {next_, end_}; }
    bool at_end() const { return next_ == end_; }

    std::uint8_t byte(std::size_t most = 255) {
        require(!at_end() && *next_ <= most);
        return *next_++;
    }

    std::uint64_t varint() {
        if (!at_end() && *next_ < 0x80) [[likely]] {
            return *next_++;
        }
        std::uint64_t value = 0;
        for (unsigned shift = 0;; shift += 7) {
            require(shift < 64);
            const std::uint8_t part = byte();
            value |= std::uint64_t{part & 0x7fU} << shift;
            if (part < 0x80) {
                return value;
            }
        }
    }

    std::uint64_t varint(std::uint64_t most) {
        const std::uint64_t value = varint();
        require(value <= most);
        return value;
    }

    /// A section is a varint length, followed by that many bytes.
    Cursor section() {
        const std::uint64_t size = varint();
        require(size <= static_cast<std::size_t>(end_ - next_));
        next_ += size;
        return Cursor({next_ - size, size});
    }

private:
    const std::uint8_t* next_ = nullptr;
    const std::uint8_t* end_ = nullptr;
};

/// The two most recent different successors of a table entry, which predict its next one.
struct Successors {
    std::uint32_t latest = 0;
    std::uint32_t earlier = 0;

    void replace(std::uint32_t entry) {
        earlier = latest;
        latest = entry;
    }
};

} // namespace strata::native
