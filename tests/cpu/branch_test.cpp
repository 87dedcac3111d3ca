#include "bench.hpp"

#include <map>

namespace strata::test {
namespace {

std::size_t mispredictions(const std::string& settings, const Program& program,
                           std::size_t from = 0) {
    BranchUnit unit(configure("default", settings).core.branch);
    const std::span<const Instruction> all = program.instructions;
    unit.warm(all.first(from));
    return unit.judge(all.subspan(from)).size();
}

void add_branch(Program& program, Address address, BranchKind kind, Address target) {
    program.branch(kind, target);
    program.instructions.back().address = address;
}

/// A backward branch that is taken but for every `period`th time.
Program loop(unsigned period, unsigned rounds) {
    Program program;
    for (unsigned i = 1; i <= period * rounds; ++i) {
        add_branch(program, 0x200, BranchKind::conditional, i % period == 0 ? 0 : 0x100);
    }
    return program;
}

} // namespace

TEST_CASE("each predictor misses what theory says of a loop", "[cpu]") {
    const auto misses = [](const std::string& settings, unsigned period) {
        return mispredictions(settings, loop(period, 200), std::size_t{100} * period);
    };
    CHECK(misses("branch.predictor=perfect", 8) == 0);
    CHECK(misses("branch.predictor=static", 8) == 100);
    CHECK(misses("branch.predictor=static branch.static_rule=not_taken", 8) == 700);
    CHECK(misses("branch.predictor=bimodal", 8) == 100);
    CHECK(misses("branch.predictor=bimodal branch.counter_bits=1", 8) == 200);
    CHECK(misses("branch.predictor=gshare branch.history_bits=7", 8) == 0);
    CHECK(misses("branch.predictor=gshare branch.history_bits=6", 8) == 100);
    CHECK(misses("branch.predictor=gshare", 100) == 100);
    CHECK(misses("branch.predictor=smith", 8) == 100);
    CHECK(misses("branch.predictor=local branch.local_history_bits=7", 8) == 0);
    CHECK(misses("branch.predictor=local branch.local_history_bits=6", 8) == 100);
    CHECK(misses("branch.predictor=tournament branch.history_bits=2", 8) == 0);
    CHECK(misses("branch.predictor=perceptron", 8) == 0);
    CHECK(misses("branch.predictor=tage", 100) == 0);
    CHECK(misses("branch.predictor=tage branch.tage_history=64", 100) >= 100);
}

TEST_CASE("TAGE finds a correlation across other branches, and none in noise", "[cpu]") {
    Dice dice(1);
    Program program;
    for (int round = 0; round < 4000; ++round) {
        const bool coin = dice.chance(50);
        add_branch(program, 0x1000, BranchKind::conditional, coin ? 0x100 : 0);
        for (Address other = 1; other <= 40; ++other) {
            add_branch(program, 0x1000 + 4 * other, BranchKind::conditional, 0);
        }
        add_branch(program, 0x2000, BranchKind::conditional, coin ? 0x100 : 0);
    }
    // Of 2,000 rounds, half the coins are missed; gshare misses half their copies too.
    const std::size_t half = program.instructions.size() / 2;
    CHECK(static_cast<double>(mispredictions("", program, half)) == Approx(1000).epsilon(0.1));
    CHECK(static_cast<double>(mispredictions("branch.predictor=gshare", program, half)) ==
          Approx(2000).epsilon(0.1));
}

TEST_CASE("a perceptron learns a copy of an outcome, and never the XOR of two", "[cpu]") {
    for (const bool exclusive_or : {false, true}) {
        Dice dice(1);
        Program program;
        for (int round = 0; round < 4000; ++round) {
            const bool first = dice.chance(50);
            const bool second = dice.chance(50);
            Address address = 0x1000;
            for (const bool taken : {first, second, first != (exclusive_or && second)}) {
                add_branch(program, address += 4, BranchKind::conditional, taken ? 0x100 : 0);
            }
        }
        const auto misses = mispredictions("branch.predictor=perceptron", program, 6000);
        CHECK(static_cast<double>(misses) == Approx(exclusive_or ? 3000 : 2000).epsilon(0.1));
    }
}

TEST_CASE("gshare equals a plain table, and with no history so does bimodal", "[cpu]") {
    for_seeds(50, [](Dice& dice) {
        const unsigned bits = dice.between(1, 10);
        const unsigned history_bits = dice.chance(40) ? 0 : dice.between(1, bits);
        const std::string settings =
            "branch.index_bits=" + std::to_string(bits) +
            " branch.history_bits=" + std::to_string(history_bits) +
            (history_bits == 0 ? " branch.predictor=bimodal" : " branch.predictor=gshare");
        const auto predictor = configure("default", settings).core.branch.predictor();
        std::map<Address, int> above_start;
        Address history = 0;
        for (int i = 0; i < 2000; ++i) {
            BranchOutcome outcome{{dice.below(3000)}, dice.chance(70)};
            predictor->run({&outcome, 1});
            int& counter = above_start[(outcome.branch.address ^ history) % (1U << bits)];
            REQUIRE(outcome.predicted_taken == (counter >= 0));
            counter = std::clamp(counter + (outcome.taken ? 1 : -1), -2, 1);
            history = (2 * history + (outcome.taken ? 1 : 0)) % (1U << history_bits);
        }
    });
}

TEST_CASE("the return stack predicts returns to its depth, and learns the length of calls",
          "[cpu]") {
    constexpr Address depth = 6;
    Program program;
    for (int round = 0; round < 3; ++round) {
        for (Address level = 1; level <= depth; ++level) {
            add_branch(program, 0x10 * level, BranchKind::direct_call, 0x10 * (level + 1));
        }
        for (Address level = depth; level > 0; --level) {
            add_branch(program, 0x900, BranchKind::function_return, 0x10 * level + 5);
        }
    }
    CHECK(mispredictions("btb.return_stack=6", program, 4 * depth) == 0);
    CHECK(mispredictions("btb.return_stack=4", program, 4 * depth) == 2);
    CHECK(mispredictions("btb.return_stack=0", program, 4 * depth) == depth);
}

TEST_CASE("an indirect target follows the conditional history", "[cpu]") {
    Program program;
    for (int round = 0; round < 200; ++round) {
        add_branch(program, 0x10, BranchKind::conditional, round % 2 == 0 ? 0x20 : 0);
        add_branch(program, 0x20, BranchKind::indirect_jump, round % 2 == 0 ? 0x500 : 0x600);
    }
    CHECK(mispredictions("", program, 200) == 0);
    CHECK(mispredictions("btb.indirect_history=0", program, 200) == 100);
}

TEST_CASE("branches in one word share an entry only if the buffer ignores those bits", "[cpu]") {
    Program program;
    for (int round = 0; round < 10; ++round) {
        add_branch(program, 0x10, BranchKind::direct_jump, 0x100);
        add_branch(program, 0x12, BranchKind::direct_jump, 0x200);
    }
    CHECK(mispredictions("", program) == 2);
    CHECK(mispredictions("btb.ignored_bits=2", program) == 20);
}

} // namespace strata::test
