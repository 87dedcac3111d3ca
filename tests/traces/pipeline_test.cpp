#include "whole_trace.hpp"

namespace strata::test {
namespace {

const std::string clean = "2b6420 0 -1 29 14\n2b6424 2 14 29 -1\n1000000002b6428 1 0 14 0\n";

std::string utf16(std::string_view text, bool big_endian) {
    std::string wide = big_endian ? "\xfe\xff" : "\xff\xfe";
    for (const char c : text) {
        wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return wide;
}

} // namespace

TEST_CASE("a course line gives a class, registers and a 64-bit address", "[traces]") {
    const Program program = read_trace(clean);
    REQUIRE(program.instructions.size() == 3);
    CHECK(program.instructions[0].destinations[0] == no_register);
    CHECK(program.instructions[0].sources[1] == 14);
    CHECK(program.instructions[1].kind == InstructionClass::load);
    CHECK(program.instructions[2].address == 0x1000000002b6428);
    CHECK(program.instructions[2].destinations[0] == 0);
    CHECK(program.references.empty());
}

TEST_CASE("a sixth column is an address in class 2 alone, and there 0 is one", "[traces]") {
    const Program program = read_trace("0 0 1 2 3 0\n4 2 1 2 3 0\n8 2 1 2 3 100000000\n");
    CHECK(
        (program.references == std::vector<Reference>{{0, 0, ReferenceKind::read},
                                                      {Address{1} << 32, 0, ReferenceKind::read}}));
}

TEST_CASE("text as people save it reads like clean text", "[traces]") {
    const std::string saved = GENERATE(
        as<std::string>{}, "2b6420 0 -1 29 14\r\n2b6424 2 14 29 -1\r\n1000000002b6428 1 0 14 0",
        std::string("2b6420 0 -1 29 14\r2b6424 2 14 29 -1\r1000000002b6428 1 0 14 0\r"),
        "0x2B6420\t0\t-1\t29\t14 \n\n  0X2b6424 2 14 29 -1 # caf\xe9\n1000000002B6428 1 0 14 0\n\n",
        "PC;class;dest;src1;src2\n2b6420;0;-1;29;14\n2b6424;2;14;29;-1\n1000000002b6428;1;0;14;0\n",
        "\xef\xbb\xbf" + clean, "My trace of gcc\n" + clean, "# \xcf\xf0\xe8\xec\xe5\xf0\n" + clean,
        utf16(clean, false), utf16(clean, true));
    CHECK((read_trace(saved) == read_trace(clean)));
}

TEST_CASE("a bad line is numbered and quoted", "[traces]") {
    const std::string line =
        GENERATE(as<std::string>{}, "2b642c 3 1 2 3", "2b642c 0 1 2", "2b642c 0 300 2 3",
                 "xyz 0 1 2 3", "12345678901234567 0 1 2 3", "2b642c 0 1 2 3 4");
    CHECK_THAT(error_of([&] { read_trace(clean + line + "\n" + clean); }),
               Catch::Contains("line 4") && Catch::Contains(line));
}

} // namespace strata::test
