#include "bench.hpp"

#include <cmath>
#include <deque>
#include <map>

namespace strata::test {
namespace {

std::size_t mispredictions(const std::string& settings, const Program& program,
                           std::size_t from = 0) {
    BranchUnit unit(configure("default", settings).core.branch);
    const std::span<const Instruction> all = program.instructions;
    unit.warm(all.first(from));
    return unit.predict(all.subspan(from)).size();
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

/// TAGE with no vectors, which folds each history afresh for each branch.
class PlainTage {
public:
    PlainTage(unsigned tables, unsigned index_bits, unsigned longest)
        : index_bits_(index_bits), tables_(tables) {
        for (unsigned table = 0; table < tables; ++table) {
            lengths_.push_back(std::lround(4 * std::pow(longest / 4.0, table / (tables - 1.0))));
        }
    }

    /// Returns the prediction, and learns the outcome.
    bool run(Address address, bool taken) {
        std::vector<Entry*> entries;
        std::vector<Address> tags;
        std::vector<Entry*> matching;
        std::size_t longer = 0; // the first table after the provider
        for (std::size_t table = 0; table < tables_.size(); ++table) {
            const Address index = address ^ address >> index_bits_ ^ folded(table, index_bits_);
            entries.push_back(&tables_[table][index % (1U << index_bits_)]);
            tags.push_back((address ^ folded(table, 11) ^ 2 * folded(table, 9)) % 2048);
            if (entries[table]->tag == tags[table]) {
                matching.push_back(entries[table]);
                longer = table + 1;
            }
        }
        int& base = base_[address];
        const auto says = [&](std::size_t rank) {
            return (rank < matching.size() ? matching.rbegin()[static_cast<int>(rank)]->counter
                                           : base) >= 0;
        };
        const bool provided = says(0);
        const bool alternative = says(1);
        Entry* const provider = matching.empty() ? nullptr : matching.back();
        const bool is_new = provider != nullptr && provider->useful == 0 &&
                            (provider->counter == 0 || provider->counter == -1);
        const bool predicted = is_new && distrust_ >= 0 ? alternative : provided;
        if (predicted != taken && provided != taken) {
            allocate(entries, tags, longer, taken);
        }
        if (provider == nullptr) {
            step(base, taken, -2, 1);
        } else {
            if (provided != alternative) {
                step(provider->useful, provided == taken, 0, 3);
            }
            if (provided != alternative && is_new) {
                step(distrust_, alternative == taken, -8, 7);
            }
            step(provider->counter, taken, -4, 3);
        }
        history_.push_front(taken);
        return predicted;
    }

private:
    struct Entry {
        std::optional<Address> tag;
        int counter = 0;
        int useful = 0;
    };

    static void step(int& value, bool up, int least, int most) {
        value = std::clamp(value + (up ? 1 : -1), least, most);
    }

    Address folded(std::size_t table, unsigned bits) const {
        Address value = 0;
        for (std::size_t age = 0; age < std::min(lengths_[table], history_.size()); ++age) {
            value ^= Address{history_[age]} << age % bits;
        }
        return value;
    }

    void allocate(const std::vector<Entry*>& entries, const std::vector<Address>& tags,
                  std::size_t first, bool taken) {
        const std::size_t skip = first + 1 < entries.size() ? ++allocations_ % 2 : 0;
        for (std::size_t table = first + skip; table < entries.size(); ++table) {
            if (entries[table]->useful == 0) {
                *entries[table] = {tags[table], taken ? 0 : -1, 0};
                return;
            }
        }
        for (Entry* entry : std::span(entries).subspan(first)) {
            step(entry->useful, false, 0, 3);
        }
    }

    unsigned index_bits_;
    std::vector<std::size_t> lengths_;
    std::vector<std::map<Address, Entry>> tables_;
    std::map<Address, int> base_;
    std::deque<bool> history_; // the latest first
    int distrust_ = 0;
    std::size_t allocations_ = 0;
};

} // namespace

TEST_CASE("TAGE equals a plain model", "[cpu]") {
    for_seeds(30, [](Dice& dice) {
        const unsigned tables = dice.between(2, 8);
        const unsigned bits = dice.pick({1U, 4U, 10U, 16U});
        const unsigned longest = dice.pick({4U, 30U, 128U, 1023U});
        const std::string settings = "branch.tage_tables=" + std::to_string(tables) +
                                     " branch.tage_index_bits=" + std::to_string(bits) +
                                     " branch.tage_history=" + std::to_string(longest);
        INFO(settings);
        const auto predictor = configure("default", settings).core.branch.predictor();
        PlainTage plain(tables, bits, longest);
        // Loops of several lengths, with so little noise that long histories recur.
        for (Address i = 0; i < 4000; ++i) {
            const Address branch = i % 3;
            const bool taken = (i / 3 % (2 + 3 * branch) != 0) != (dice.below(400) == 0);
            BranchOutcome outcome{{4099 * branch + 77}, taken};
            predictor->run({&outcome, 1});
            REQUIRE(outcome.predicted_taken == plain.run(outcome.branch.pc, taken));
        }
    });
}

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
            int& counter = above_start[(outcome.branch.pc ^ history) % (1U << bits)];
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
