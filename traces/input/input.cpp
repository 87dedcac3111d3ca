#include <strata/traces/input/decompress.hpp>
#include <strata/traces/input/input.hpp>
#include <strata/traces/input/tar.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata {

void Input::refill(std::size_t least) {
    // A block is small enough to stay in the host's cache between the decompressor and the parser.
    constexpr std::size_t block = std::size_t{128} << 10;
    if (begin_ > 0) {
        std::copy(buffer_.data() + begin_, buffer_.data() + end_, buffer_.data());
        end_ -= begin_;
        begin_ = 0;
    }
    try {
        while (end_ < least && !ended_) {
            // The buffer grows only as bytes arrive, so that a corrupt length cannot claim much
            // memory.
            buffer_.resize(std::max(buffer_.size(), end_ + block));
            const std::size_t count = source_->read(std::span(buffer_).subspan(end_));
            end_ += count;
            ended_ = count == 0;
        }
    } catch (const Damage& damage) {
        damage_ = damage.what();
        ended_ = true;
    }
}

void Input::seek(std::uint64_t offset) {
    source_->seek(offset);
    begin_ = end_ = 0;
    offset_ = offset;
    ended_ = false;
}

Unwrapped unwrap(std::unique_ptr<ByteSource> file) {
    constexpr std::size_t most_wrappers = 4;
    Unwrapped result{Input(std::move(file)), {}};
    for (;;) {
        const Bytes head = result.input.peek(tar_block);
        if (const Compression* compression = detect_compression(head)) {
            result.wrappers.emplace_back(compression->name);
            result.input = Input(decompress(*compression, std::move(result.input)));
        } else if (is_tar(head)) {
            result.wrappers.emplace_back("tar");
            result.input = Input(only_file_of_tar(std::move(result.input)));
        } else if (const std::string_view command = unpacking_command(head); !command.empty()) {
            throw Damage(
                fmt::format("offset 0: Strata reads gzip, bzip2, xz and zstd, but not this "
                            "compression; unpack it first with `{}`",
                            command));
        } else {
            return result;
        }
        if (result.wrappers.size() > most_wrappers) {
            throw Damage(fmt::format("offset 0: it is packed more than {} times over; unpack it",
                                     most_wrappers));
        }
    }
}

} // namespace strata
