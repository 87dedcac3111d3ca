#include <strata/traces/input/tar.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

namespace strata {
namespace {

/// Reads a numeric header field, which is octal text, or big-endian binary after a byte with its
/// top bit set.
std::uint64_t field_value(Bytes field) {
    const bool binary = field[0] >= 0x80;
    std::uint64_t value = 0;
    for (const std::uint8_t byte : field.subspan(binary ? 1 : 0)) {
        if (binary) {
            value = value << 8 | byte;
        } else if (byte >= '0' && byte <= '7') {
            value = value << 3 | (byte - '0');
        }
    }
    return value;
}

class TarSource final : public ByteSource {
public:
    explicit TarSource(Input archive) : archive_(std::move(archive)) {
        const auto file = next_file();
        if (!file) {
            throw Damage("offset 0: the tar archive holds no file with any content");
        }
        file_ = *file;
        left_ = file_.size;
    }

    std::size_t read(std::span<std::uint8_t> buffer) override {
        if (left_ == 0) {
            finish();
            return 0;
        }
        const Bytes bytes = need(1);
        const std::size_t count = std::min({bytes.size(), buffer.size(), left_});
        std::copy_n(bytes.data(), count, buffer.data());
        archive_.consume(count);
        left_ -= count;
        return count;
    }

private:
    struct Member {
        std::string name;
        std::uint64_t size = 0;
    };

    /// What a GNU or pax header says of the member after it, in place of that member's own header.
    struct Extension {
        std::string name;
        std::optional<std::uint64_t> size;
    };

    Bytes need(std::size_t count) {
        const Bytes bytes = archive_.peek(count);
        if (bytes.size() < count) {
            archive_.raise_damage();
            throw Damage(fmt::format("offset {}: the tar archive is cut short",
                                     archive_.offset() + bytes.size()));
        }
        return bytes;
    }

    void skip(std::uint64_t count) {
        while (count > 0) {
            const std::size_t step = std::min(need(1).size(), count);
            archive_.consume(step);
            count -= step;
        }
    }

    void skip_padding() { skip((tar_block - archive_.offset() % tar_block) % tar_block); }

    /// The content of a member that describes the next one.
    std::string_view peek_extension(std::uint64_t size) {
        constexpr std::uint64_t longest = 1 << 20;
        const std::size_t length = std::min(size, longest);
        return as_text(need(length).first(length));
    }

    /// A pax header gives a long name and the size of a file of 8 GiB or more, and says if the file
    /// is sparse.
    static void read_pax(std::string_view text, Extension& extension) {
        if (text.find(" GNU.sparse.") != std::string_view::npos) {
            refuse_sparse();
        }
        const auto value_of = [&](std::string_view key) {
            const std::size_t at = text.find(key);
            const std::string_view rest = at == text.npos ? "" : text.substr(at + key.size());
            return rest.substr(0, rest.find('\n'));
        };
        extension.name = value_of(" path=");
        if (const std::string_view size = value_of(" size="); !size.empty()) {
            std::from_chars(size.data(), size.data() + size.size(), extension.size.emplace());
        }
    }

    [[noreturn]] static void refuse_sparse() {
        throw Error("the tar archive holds a sparse file; unpack it first");
    }

    /// Moves to the content of the next regular file that is neither empty nor macOS metadata.
    std::optional<Member> next_file() {
        Extension extension;
        for (; !archive_.peek(1).empty() && archive_.peek(1)[0] != 0; skip_padding()) {
            const Bytes header = need(tar_block);
            if (!is_tar(header)) {
                throw Damage(fmt::format("offset {}: a tar header is corrupt", archive_.offset()));
            }
            const Extension given = std::exchange(extension, {});
            const std::string_view name =
                given.name.empty() ? as_text(header.first(100)) : std::string_view(given.name);
            Member member{std::string(name.substr(0, name.find('\0'))),
                          given.size.value_or(field_value(header.subspan(124, 12)))};
            const std::uint8_t type = header[156];
            archive_.consume(tar_block);
            const std::string base = member.name.substr(member.name.rfind('/') + 1);
            const bool regular = type == '0' || type == '\0' || type == '7';
            if (regular && member.size > 0 && !base.starts_with("._") && base != ".DS_Store") {
                return member;
            }
            if (type == 'S') {
                refuse_sparse();
            }
            if (type == 'x') {
                read_pax(peek_extension(member.size), extension);
            } else if (type == 'L') {
                extension.name = peek_extension(member.size);
            }
            skip(member.size);
        }
        return std::nullopt;
    }

    /// Reads to the very end of the archive, so that any decompressor below verifies its checksum.
    void finish() {
        skip_padding();
        if (const auto second = next_file()) {
            throw Error(fmt::format("the tar archive holds more than one file ({} and {}); "
                                    "unpack the one that you want",
                                    quote(file_.name), quote(second->name)));
        }
        while (const std::size_t count = archive_.peek(1).size()) {
            archive_.consume(count);
        }
        archive_.raise_damage();
    }

    Input archive_;
    Member file_;
    std::uint64_t left_ = 0;
};

} // namespace

bool is_tar(Bytes head) {
    constexpr std::size_t checksum_at = 148;
    constexpr std::size_t checksum_length = 8;
    if (head.size() < tar_block) {
        return false;
    }
    const Bytes checksum = head.subspan(checksum_at, checksum_length);
    if (as_text(checksum).find_first_not_of(std::string_view("01234567 \0", 10)) !=
            std::string_view::npos ||
        as_text(checksum).find('\0') == std::string_view::npos) {
        return false;
    }
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < tar_block; ++i) {
        sum += i - checksum_at < checksum_length ? std::uint8_t{' '} : head[i];
    }
    return sum == field_value(checksum);
}

std::unique_ptr<ByteSource> only_file_of_tar(Input archive) {
    return std::make_unique<TarSource>(std::move(archive));
}

} // namespace strata
