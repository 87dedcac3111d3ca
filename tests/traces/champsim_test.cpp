#include "whole_trace.hpp"

namespace strata::test {
namespace {

constexpr char sp = 6;
constexpr char flags = 25;
constexpr char ip = 26;
constexpr char other = 3;

struct Record {
    Address address;
    std::string destinations;
    std::string sources;
    bool taken = false;
    std::vector<Address> stores;
    std::vector<Address> loads;
};

/// By the offsets that ChampSim documents.
std::string encode(const std::vector<Record>& records, bool cloudsuite) {
    std::string all;
    for (const Record& record : records) {
        std::string bytes(cloudsuite ? 96 : 64, '\0');
        const auto put = [&](std::size_t offset, const std::vector<Address>& values) {
            for (const Address value : values) {
                std::memcpy(&bytes[offset], &value, 8);
                offset += 8;
            }
        };
        put(0, {record.address});
        bytes[9] = record.taken ? 1 : 0;
        bytes.replace(10, record.destinations.size(), record.destinations);
        bytes.replace(cloudsuite ? 14 : 12, record.sources.size(), record.sources);
        put(cloudsuite ? 24 : 16, record.stores);
        put(cloudsuite ? 56 : 32, record.loads);
        all += bytes;
    }
    return all;
}

} // namespace

TEST_CASE("a ChampSim branch's kind follows from its registers", "[traces]") {
    using enum BranchKind;
    const auto [destinations, sources, kind, taken] =
        GENERATE_REF(table<std::string, std::string, BranchKind, bool>(
            {{{test::other}, {ip}, none, false},
             {{ip}, {}, direct_jump, true},
             {{ip}, {ip}, direct_jump, true},
             {{ip}, {test::other}, indirect_jump, true},
             {{ip}, {ip, flags}, conditional, false},
             {{ip}, {ip, test::other}, conditional, false},
             {{ip, sp}, {ip, sp}, direct_call, true},
             {{ip, sp}, {ip, sp, test::other}, indirect_call, true},
             {{ip, sp}, {sp}, function_return, true},
             {{ip}, {flags}, BranchKind::other, false}}));
    const Instruction first =
        read_trace(encode({{0x1000, destinations, sources}, {0x2000}}, false)).instructions.at(0);
    CHECK(first.branch == kind);
    CHECK(bool{first.taken} == taken);
    CHECK(first.target == (taken ? 0x2000 : 0));
}

TEST_CASE("both ChampSim layouts are detected, and give every operand", "[traces]") {
    const bool cloudsuite = GENERATE(false, true);
    for_seeds(30, [&](Dice& dice) {
        std::vector<Record> records(dice.pick({1, 5, 12, 9000}));
        std::vector<Reference> expected;
        const auto operands = [&](std::size_t slots, ReferenceKind kind) {
            std::vector<Address> addresses(slots);
            for (Address& address : addresses) {
                if (dice.chance(20)) {
                    expected.push_back({address = dice.bits() | 1, 0, kind});
                }
            }
            return addresses;
        };
        for (Record& record : records) {
            record = {0x400000 + dice.below(4096), {'\xff'}, {0, other}};
            record.loads = operands(4, ReferenceKind::read);
            record.stores = operands(cloudsuite ? 4 : 2, ReferenceKind::write);
        }
        const Program program = read_trace(encode(records, cloudsuite));
        REQUIRE(program.instructions.size() == records.size());
        REQUIRE((program.references == expected));
        REQUIRE(program.instructions.back().address == records.back().address);
        REQUIRE(program.instructions.back().sources[0] == other);
        REQUIRE(program.instructions.back().destinations[0] != no_register);
    });
}

TEST_CASE("a cut or corrupt ChampSim record is named by its offset", "[traces]") {
    std::string bytes = encode(std::vector<Record>(100, {0x1000, {other}}), false);
    CHECK_THAT(error_of([&] { read_trace(bytes.substr(0, 6000)); }),
               Catch::Contains("offset 5952") && Catch::Contains("93 instructions"));
    bytes[50 * 64 + 8] = 7;
    CHECK_THAT(error_of([&] { read_trace(bytes); }), Catch::Contains("offset 3200"));
    CHECK(read_trace(bytes, {.allow_truncated = true}).instructions.size() == 50);
}

} // namespace strata::test
