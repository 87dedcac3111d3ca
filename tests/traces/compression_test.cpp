// The gzip, bzip2 and xz commands are the reference: they write what we read, and read what we
// write.
#include "property.hpp"
#include "scratch_file.hpp"
#include <strata/traces/input/decompress.hpp>
#include <strata/traces/writers/compressor.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace strata::test {
namespace {

struct CompressionTool {
    std::string name;
    std::string ending;
};

const std::vector<CompressionTool> compression_tools{
    {"gzip", ".gz"}, {"bzip2", ".bz2"}, {"xz", ".xz"}};

struct Filtered {
    std::string bytes;
    bool succeeded;
};

Filtered through_command(const std::string& command, std::string_view input) {
    const ScratchFile from(input);
    const ScratchFile to("");
    const int status =
        std::system(fmt::format("{} <{} >{} 2>/dev/null", command, from.path(), to.path()).c_str());
    return {{std::istreambuf_iterator<char>(std::ifstream(to.path()).rdbuf()), {}}, status == 0};
}

std::string compressed_by(const std::string& command, std::string_view text) {
    const Filtered result = through_command(command, text);
    REQUIRE(result.succeeded);
    return result.bytes;
}

/// Delivers its bytes in pieces of random sizes, as a pipe does.
class TrickleSource final : public ByteSource {
public:
    TrickleSource(std::string_view bytes, Dice& dice) : rest_(bytes), dice_(dice) {}

    std::size_t read(std::span<std::uint8_t> buffer) override {
        const std::size_t count =
            std::min({rest_.size(), buffer.size(), dice_.pick<std::size_t>({1, 7, 5000})});
        std::copy_n(rest_.data(), count, buffer.data());
        rest_.remove_prefix(count);
        return count;
    }

private:
    std::string_view rest_;
    Dice& dice_;
};

struct Decompressed {
    std::string bytes;
    std::string damage;
};

/// Decodes `stream` with the compression that `model` starts with, so that any byte may be damaged.
Decompressed decompressed(std::string_view stream, std::string_view model, Dice& dice) {
    const Compression* const compression = detect_compression(as_bytes(model));
    REQUIRE(compression != nullptr);
    const auto source =
        decompress(*compression, Input(std::make_unique<TrickleSource>(stream, dice)));
    Decompressed result;
    try {
        std::vector<std::uint8_t> buffer(dice.pick({3, 100, 70'000}));
        while (const std::size_t count = source->read(buffer)) {
            result.bytes += as_text(Bytes(buffer).first(count));
        }
    } catch (const Damage& damage) {
        result.damage = damage.what();
    }
    return result;
}

std::string address_lines(Dice& dice, std::size_t count) {
    std::string text;
    for (std::size_t line = 0; line < count; ++line) {
        text += fmt::format("{} {:x}\n", dice.below(3), dice.bits() >> dice.between(20, 60));
    }
    return text;
}

} // namespace

TEST_CASE("compressed streams are read end to end, with any zeros after each", "[traces]") {
    const CompressionTool tool = GENERATE(from_range(compression_tools));
    for_seeds(8, [&](Dice& dice) {
        std::string text;
        std::string streams;
        for (unsigned left = dice.between(1, 3); left > 0; --left) {
            const std::string part = address_lines(dice, dice.pick({0, 1, 300, 15'000}));
            text += part;
            streams += compressed_by(fmt::format("{} -{}", tool.name, dice.between(1, 3)), part);
            streams.append(dice.pick({0, 0, 1, 4, 513}), '\0');
        }
        const Decompressed result = decompressed(streams, streams, dice);
        CHECK(result.damage.empty());
        CHECK((result.bytes == text));
    });
}

TEST_CASE("what a compressor writes, the usual command and our decoder read back", "[traces]") {
    const CompressionTool tool = GENERATE(from_range(compression_tools));
    const std::size_t lines = GENERATE(0, 1, 15'000);
    for_seeds(2, [&](Dice& dice) {
        const std::string text = address_lines(dice, lines);
        std::string stream;
        const auto compressor = make_compressor("a.din" + tool.ending,
                                                [&](std::string_view bytes) { stream += bytes; });
        for (std::size_t at = 0, count = 0; at < text.size(); at += count) {
            count = dice.pick({0, 1, 900, 60'000});
            compressor->write(std::string_view(text).substr(at, count));
        }
        CHECK_FALSE(through_command(tool.name + " -d", stream).succeeded);
        compressor->finish();
        CHECK((compressed_by(tool.name + " -d", stream) == text));
        CHECK((decompressed(stream, stream, dice).bytes == text));
    });
}

TEST_CASE("a compressor passes on its sink's error, and other endings get none", "[traces]") {
    const auto full_disk = [](std::string_view) { throw Error("the disk is full"); };
    for (const CompressionTool& tool : compression_tools) {
        CHECK(error_of([&] { make_compressor(tool.ending, full_disk)->finish(); }) ==
              "the disk is full");
    }
    CHECK(make_compressor("a.din", full_disk) == nullptr);
}

TEST_CASE("a stream that is cut anywhere gives its good bytes, and then the offset", "[traces]") {
    const CompressionTool tool = GENERATE(from_range(compression_tools));
    Dice dice(1);
    const std::string first = address_lines(dice, 5);
    const std::string second = address_lines(dice, 20);
    const std::string whole = compressed_by(tool.name + " -1", first);
    const std::string streams = whole + compressed_by(tool.name + " -1", second);
    std::size_t delivered = 0;
    for (std::size_t cut = 1; cut < streams.size(); ++cut) {
        INFO(tool.name << " cut at " << cut);
        const Decompressed result = decompressed(streams.substr(0, cut), whole, dice);
        CHECK(result.damage ==
              (cut == whole.size()
                   ? ""
                   : fmt::format("offset {}: the {} data is cut short", cut, tool.name)));
        CHECK((first + second).starts_with(result.bytes));
        CHECK(result.bytes.size() >= delivered);
        delivered = result.bytes.size();
        if (cut % 8 == 0) {
            CHECK(delivered >=
                  through_command(tool.name + " -d", streams.substr(0, cut)).bytes.size());
        }
    }
    CHECK(delivered == first.size() + second.size()); // the last cut is in the trailer
}

TEST_CASE("a flipped bit is damage whenever the usual command finds it so", "[traces]") {
    const CompressionTool tool = GENERATE(from_range(compression_tools));
    Dice lines(1);
    const std::string text = address_lines(lines, 20);
    const std::string stream = compressed_by(tool.name + " -1", text);
    for_seeds(60, [&](Dice& dice) {
        std::string flipped = stream;
        // Half of the flips fall in the trailer, which holds the checksum and the length.
        const std::size_t at = stream.size() - 1 - dice.below(dice.chance(50) ? 8 : stream.size());
        flipped[at] = static_cast<char>(flipped[at] ^ 1 << dice.below(8));
        INFO(tool.name << " flipped at " << at);
        const Decompressed result = decompressed(flipped, stream, dice);
        CHECK(result.damage.empty() == through_command(tool.name + " -t", flipped).succeeded);
        CHECK((!result.damage.empty() || result.bytes == text));
    });
}

TEST_CASE("other bytes after a stream are reported once the stream is delivered", "[traces]") {
    const CompressionTool tool = GENERATE(from_range(compression_tools));
    Dice dice(1);
    const std::string stream = compressed_by(tool.name + " -1", "r 10\n");
    const Decompressed result = decompressed(stream + "this is no compressed stream", stream, dice);
    CHECK(result.bytes == "r 10\n");
    CHECK_THAT(result.damage, Catch::EndsWith("the " + tool.name + " data is corrupt"));
}

TEST_CASE("an xz dictionary may exceed Boost's limit of 100 MiB", "[traces]") {
    Dice dice(1);
    const std::string stream = compressed_by("xz --lzma2=dict=128MiB,mf=hc3,mode=fast", "r 10\n");
    CHECK(decompressed(stream, stream, dice).bytes == "r 10\n");
}

} // namespace strata::test
