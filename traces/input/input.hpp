/// Buffered input with look-ahead, by which compression and formats are detected.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <vector>

namespace strata {

class Input {
public:
    explicit Input(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

    /// Returns the bytes not yet consumed: at least `least` of them, unless the source ends or is
    /// damaged first. They stay valid until the next call.
    Bytes peek(std::size_t least) {
        if (end_ - begin_ < least && !ended_) {
            refill(least);
        }
        return {buffer_.data() + begin_, end_ - begin_};
    }

    void consume(std::size_t count) {
        begin_ += count;
        offset_ += count;
    }

    /// Throws the `Damage`, if any, that made `peek` return fewer bytes than were asked for.
    void raise_damage() const {
        if (damage_) {
            throw Damage(*damage_);
        }
    }

    /// The number of bytes that lie before the next unread one.
    std::uint64_t offset() const { return offset_; }

    /// The length in bytes, if `seek` is possible.
    std::optional<std::uint64_t> length() const { return source_->length(); }
    void seek(std::uint64_t offset);

private:
    void refill(std::size_t least);

    std::unique_ptr<ByteSource> source_;
    std::vector<std::uint8_t> buffer_;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    std::uint64_t offset_ = 0;
    bool ended_ = false;
    std::optional<std::string> damage_;
};

/// The content of a file, and what it was wrapped in, outermost first: {"gzip", "tar"}.
struct Unwrapped {
    Input input;
    std::vector<std::string> wrappers;
};

/// Removes any layers of compression and tar, which it detects from the bytes. Throws `Damage`.
Unwrapped unwrap(std::unique_ptr<ByteSource> file);

} // namespace strata
