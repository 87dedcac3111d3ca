#include "whole_trace.hpp"
#include <strata/traces/native/frame_decoder.hpp>
#include <strata/traces/native/native_writer.hpp>

namespace strata::test {
namespace {

std::string to_native(const Program& program) {
    std::string bytes;
    NativeWriter writer({StreamKind::instructions, roles},
                        [&](std::string_view more) { bytes += more; });
    writer.write(program.records());
    writer.finish();
    return bytes;
}

Program part(const Program& program, std::size_t first, std::size_t count) {
    Records records = program.records();
    records.take(first);
    records = records.take(count);
    return {{records.instructions.begin(), records.instructions.end()},
            {records.references.begin(), records.references.end()}};
}

/// More distinct instructions than one frame's table holds.
Program three_frames() {
    Program program;
    for (Address i = 0; i < 2 * native::largest_table + 10; ++i) {
        program.load(3, 8 * i);
    }
    return program;
}

} // namespace

TEST_CASE("a native trace holds exactly what was written", "[traces]") {
    for_seeds(40, [](Dice& dice) {
        Program program = random_program(dice, dice.pick({1, 100, 8192, 20000}));
        // Code is rewritten, and addresses use all their bits.
        program.instructions[dice.below(program.instructions.size())].length = 9;
        for (Reference& reference : program.references) {
            reference.address = dice.chance(2) ? dice.bits() : reference.address;
        }
        REQUIRE((read_trace(to_native(program)) == program));
    });
}

TEST_CASE("a native trace can be entered at any instruction", "[traces]") {
    const Program program = three_frames();
    std::string bytes = to_native(program);
    const std::size_t frame = native::largest_table;
    for (const std::size_t skip : {std::size_t{1}, frame - 1, frame, 2 * frame + 9}) {
        REQUIRE((read_trace(bytes, {.skip = skip}) == part(program, skip, 3 * frame)));
    }
    bytes[60] ^= 1; // in the first frame, which the index lets a reader pass unread
    CHECK((read_trace(bytes, {.skip = frame}) == part(program, frame, 3 * frame)));
}

TEST_CASE("a cut native trace is good up to its last whole frame", "[traces]") {
    const Program program = three_frames();
    const std::string bytes = to_native(program);
    const std::string cut = bytes.substr(0, bytes.size() * 3 / 4);
    CHECK_THAT(error_of([&] { read_trace(cut); }),
               Catch::Contains("cut short") && Catch::Contains("131,072 instructions"));
    CHECK((read_trace(cut, {.allow_truncated = true}) == part(program, 0, native::largest_table)));
}

TEST_CASE("no cut and no changed bit of a native trace is misread", "[traces]") {
    Dice dice(1);
    const Program program = random_program(dice, 40);
    const std::string bytes = to_native(program);
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        INFO("offset " << at);
        REQUIRE_THROWS_AS(read_trace(bytes.substr(0, at)), Error);
        std::string changed = bytes;
        changed[at] = static_cast<char>(changed[at] ^ 1 << at % 8);
        Program read = program; // a few bits of a zstd frame mean nothing
        error_of([&] { read = read_trace(changed, {.format = "strata"}); });
        REQUIRE((read == program));
    }
}

TEST_CASE("a frame that breaks the rules under a good checksum is refused", "[traces]") {
    Batch batch;
    int refused = 0;
    for_seeds(2000, [&](Dice& dice) {
        native::FrameEncoder encoder;
        const Program program = random_program(dice, 60);
        program.records().for_each(
            [&](const auto& instruction, auto operands) { encoder.add(instruction, operands); });
        native::Buffer content;
        encoder.finish(content);
        content[dice.below(content.size())] = static_cast<std::uint8_t>(dice.bits());
        try {
            native::FrameDecoder decoder;
            decoder.start(native::Cursor(content));
            batch.clear();
            decoder.decode(batch);
            std::size_t operands = 0;
            for (const Instruction& instruction : batch.records().instructions) {
                operands += instruction.operands();
            }
            REQUIRE(operands == batch.records().references.size());
        } catch (const native::Malformed&) {
            ++refused;
        }
    });
    CHECK(refused > 500);
}

TEST_CASE("a native trace from a later version is refused by name", "[traces]") {
    Dice dice(1);
    std::string bytes = to_native(random_program(dice, 1));
    bytes[native::signature.size()] = 9;
    CHECK_THAT(error_of([&] { read_trace(bytes); }), Catch::Contains("version 9"));
}

} // namespace strata::test
