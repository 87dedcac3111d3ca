/// Buffered bytes that can be looked at before they are consumed, which is how kinds are detected.
#pragma once

#include <strata/traces/input/byte_source.hpp>

#include <vector>

namespace strata {

class Input {
public:
    explicit Input(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

    /// The bytes not yet consumed: at least `least` of them, unless the source ends or is damaged
    /// first. They stay valid until the next call.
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

    /// To be called when `peek` came up short: throws the `Damage` that was the cause, if any.
    void raise_damage() const {
        if (damage_) {
            throw Damage(*damage_);
        }
    }

    /// How many bytes lie before the next one.
    std::uint64_t offset() const { return offset_; }

    /// The length, if `seek` is possible.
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

/// Takes off any compression and tar archive, as told by the bytes. Throws `Damage`.
Unwrapped unwrap(std::unique_ptr<ByteSource> file);

} // namespace strata
