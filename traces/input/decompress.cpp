#include <strata/traces/input/decompress.hpp>

#include <fmt/core.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <bit>

namespace strata {

namespace {

using namespace std::string_view_literals;

class Decompressor final : public ByteSource {
public:
    Decompressor(const Compression& compression, Input compressed)
        : compression_(compression), compressed_(std::move(compressed)) {}

    std::size_t read(std::span<std::uint8_t> buffer) override {
        for (;;) {
            if (status_ == StreamDecoder::Status::corrupt) {
                fail("is corrupt");
            }
            if (status_ == StreamDecoder::Status::too_large) {
                fail("needs more memory to unpack than is allowed or free");
            }
            if (status_ == StreamDecoder::Status::finished && !start_next_stream()) {
                return 0;
            }
            const Bytes in = compressed_.peek(1);
            const StreamDecoder::Step step = decoder_->step(in, buffer);
            compressed_.consume(in.size() - step.input_left);
            status_ = step.status;
            if (step.output_left < buffer.size()) {
                return buffer.size() - step.output_left;
            }
            if (in.empty() && status_ == StreamDecoder::Status::running) {
                compressed_.raise_damage();
                fail("is cut short");
            }
        }
    }

private:
    bool start_next_stream() {
        // Tapes and xz itself pad streams with zeros, and editors and scripts add a line end.
        for (Bytes in = compressed_.peek(1); !in.empty(); in = compressed_.peek(1)) {
            const std::size_t padding = as_text(in).find_first_not_of("\0\r\n"sv);
            if (padding == 0) {
                break;
            }
            compressed_.consume(std::min(in.size(), padding));
        }
        if (compressed_.peek(1).empty()) {
            compressed_.raise_damage();
            return false;
        }
        decoder_ = compression_.make_decoder();
        return true;
    }

    [[noreturn]] void fail(std::string_view what) const {
        throw Damage(fmt::format("offset {}: the {} data {}", compressed_.offset(),
                                 compression_.name, what));
    }

    const Compression& compression_;
    Input compressed_;
    std::unique_ptr<StreamDecoder> decoder_;
    StreamDecoder::Status status_ = StreamDecoder::Status::finished;
};

// A raw trace starts with an address, which may be any bytes, so each signature test checks as many
// bytes as its format fixes.
bool begins_gzip(std::string_view head) {
    constexpr unsigned reserved_flags = 0xe0;
    return head.size() > 3 && head.starts_with("\x1f\x8b\x08") &&
           (static_cast<unsigned char>(head[3]) & reserved_flags) == 0;
}

bool begins_bzip2(std::string_view head) {
    return head.size() >= 10 && head.starts_with("BZh") &&
           (head.substr(4, 6) == "1AY&SY" || head.substr(4, 6) == "\x17rE8P\x90");
}

bool begins_xz(std::string_view head) {
    return head.starts_with("\xfd\x37zXZ\0"sv);
}

/// Skippable frames may come first, as pzstd's do (RFC 8878, section 3.1.2).
bool begins_zstd(std::string_view head) {
    constexpr std::size_t header = 8; // a magic number and a size
    const auto word = [&](std::size_t at) {
        return load_little<std::uint32_t>(as_bytes(head).data() + at);
    };
    while (head.size() >= header &&
           (word(0) & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START) {
        if (word(4) + 2 * header > head.size()) {
            return true;
        }
        head.remove_prefix(header + word(4));
    }
    return head.size() >= 4 && word(0) == ZSTD_MAGICNUMBER;
}

/// The header has no magic number. It holds the usual properties, a dictionary's size and the
/// content's length, which is all ones if unknown. The coded data starts with a zero, and is dense.
bool begins_lzma(std::string_view head) {
    if (head.size() < 22 || !head.starts_with("\x5d\0"sv) || head[13] != 0) {
        return false;
    }
    const std::uint8_t* bytes = as_bytes(head).data();
    const auto length = load_little<std::uint64_t>(bytes + 5);
    return length == ~std::uint64_t{0} ||
           (std::has_single_bit(load_little<std::uint32_t>(bytes + 1)) && length >> 40 == 0 &&
            std::ranges::count(head.substr(14, 8), '\0') <= 1);
}

/// The third byte gives the width of the codes. A raw trace that starts with the same three bytes
/// has zeros soon after, at the top of its first address.
bool begins_compress(std::string_view head) {
    return head.size() >= 8 && head.starts_with("\x1f\x9d") && head.substr(6, 2) != "\0\0"sv &&
           as_bytes(head)[2] >= 0x89 && as_bytes(head)[2] <= 0x90;
}

constexpr std::array compressions{
    Compression{"gzip", begins_gzip, make_gzip_decoder},
    Compression{"bzip2", begins_bzip2, make_bzip2_decoder},
    Compression{"xz", begins_xz, make_xz_decoder},
    Compression{"zstd", begins_zstd, make_zstd_decoder},
};

} // namespace

const Compression* detect_compression(Bytes head) {
    for (const Compression& compression : compressions) {
        if (compression.begins(as_text(head))) {
            return &compression;
        }
    }
    return nullptr;
}

std::string_view unpacking_command(Bytes head) {
    const std::string_view text = as_text(head);
    // LZ4's frame has the version 1 in the top bits of its fifth byte.
    if ((text.starts_with("\x04\x22\x4d\x18") && head.size() > 4 && head[4] >> 6 == 1) ||
        text.starts_with("\x02\x21\x4c\x18")) {
        return "lz4 -d";
    }
    if (text.starts_with("LZIP\x01")) {
        return "lzip -d";
    }
    if (text.starts_with("\x89LZO\0"sv)) {
        return "lzop -d";
    }
    if (begins_lzma(text)) {
        return "unlzma";
    }
    return begins_compress(text) ? "uncompress" : "";
}

std::unique_ptr<ByteSource> decompress(const Compression& compression, Input compressed) {
    return std::make_unique<Decompressor>(compression, std::move(compressed));
}

} // namespace strata
