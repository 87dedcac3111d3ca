#include <strata/labs/authoring/workloads.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

namespace strata::labs {
namespace {

constexpr double longest = 10'000'000;

struct KeyReader {
    const Node& part;
    const NumberOf& number_of;

    double real(const char* key, double fallback, double least, double most) const {
        const Node* given = part.find(key);
        const double value = given == nullptr ? fallback : number_of(*given);
        if (value < least || value > most) {
            part.at(key).refuse(
                fmt::format("is {}, and must be from {} to {}", value, least, most));
        }
        return value;
    }

    /// A fallback of 0 means that the key must be given.
    std::uint64_t whole(const char* key, double fallback, double most) const {
        return static_cast<std::uint64_t>(std::llround(real(key, fallback, 1, most)));
    }

    std::size_t pattern(const std::vector<std::string>& names) const {
        const auto found = std::ranges::find(names, part.at("pattern").words());
        if (found == names.end()) {
            part.at("pattern").refuse("must be " + alternatives(names));
        }
        return found - names.begin();
    }
};

/// The accesses of one load or store instruction, which visits blocks in a pattern.
struct AccessStream {
    enum Pattern { loop, random, scan, drift } pattern;
    std::uint64_t blocks;
    std::uint64_t burst;
    std::uint64_t pace;
    double weight; // how often this stream is picked, relative to the others
    double writes;
    std::uint64_t first_block;
    std::uint64_t pc;
    std::uint64_t made = 0;

    std::uint64_t next(Random& rng) {
        const std::uint64_t step = made++;
        return first_block + (pattern == loop ? step % blocks
                              : pattern == scan
                                  ? step
                                  : rng.below(blocks) + (pattern == drift ? step / pace : 0));
    }
};

std::string references(const Node& trace, const NumberOf& number_of, Random& rng) {
    const KeyReader whole{trace, number_of};
    const std::uint64_t length = whole.whole("length", 0, longest);
    const std::uint64_t block = whole.whole("block", 64, 1 << 21);
    std::vector<AccessStream> streams;
    double weight = 0;
    std::uint64_t next_block = 0;
    std::uint64_t pc = 0x400000 + 4 * rng.below(1 << 16);
    for (const Node& part : trace.each("references")) {
        part.allow({"pattern", "blocks", "share", "burst", "pace", "writes"});
        const KeyReader keys{part, number_of};
        const auto pattern =
            static_cast<AccessStream::Pattern>(keys.pattern({"loop", "random", "scan", "drift"}));
        const std::uint64_t blocks =
            keys.whole("blocks", pattern == AccessStream::scan ? 1 : 0, longest);
        const std::uint64_t burst = keys.whole("burst", 1, longest);
        next_block += 1 + rng.below(1 << 16);
        pc += 4 + 4 * rng.below(200);
        streams.push_back({pattern, blocks, burst, keys.whole("pace", 10, longest),
                           keys.real("share", 1, 1e-6, 1e6) / static_cast<double>(burst),
                           keys.real("writes", 0, 0, 1), next_block, pc});
        weight += streams.back().weight;
        next_block += blocks + length;
    }
    const bool csv = trace.name.ends_with(".csv");
    std::string text = csv ? "pc,type,address\n" : "";
    const auto out = std::back_inserter(text);
    for (std::uint64_t made = 0; made < length;) {
        auto stream = streams.begin();
        for (double rest = rng.uniform() * weight;
             (rest -= stream->weight) >= 0 && stream + 1 != streams.end();) {
            ++stream;
        }
        for (std::uint64_t i = 0; i < stream->burst && made < length; ++i, ++made) {
            const std::uint64_t address = stream->next(rng) * block;
            const char type = rng.chance(stream->writes) ? 'w' : 'r';
            if (csv) {
                fmt::format_to(out, "{:#x},{},{:#x}\n", stream->pc, type, address);
            } else {
                fmt::format_to(out, "{} {:x}\n", type, address);
            }
        }
    }
    return text;
}

/// A part of a program's main loop. It is one branch, or for `echo` several, of which the last is
/// correlated with the first.
struct BranchGroup {
    enum Pattern { biased, loop, repeat, echo } pattern;
    std::uint64_t span;
    double bias;
    std::uint64_t outcomes; // the bits that `repeat` cycles through; bit 0 inverts other patterns
    std::uint64_t address = 0;

    template <class Emit>
    void run(std::uint64_t round, Random& rng, Emit emit) const {
        const bool inverted = (outcomes & 1) != 0;
        if (pattern == biased) {
            emit(address, rng.chance(bias) != inverted);
        } else if (pattern == repeat) {
            emit(address, (outcomes >> round % span & 1) != 0);
        } else if (pattern == loop) {
            for (std::uint64_t trip = 1; trip <= span; ++trip) {
                emit(address, trip < span);
            }
        } else {
            const bool first = rng.chance(bias);
            for (std::uint64_t i = 0; i <= span; ++i) {
                emit(address + 4 * i, i == 0      ? first
                                      : i == span ? first != inverted
                                                  : (outcomes >> i % 64 & 1) != 0);
            }
        }
    }
};

std::string branches(const Node& trace, const NumberOf& number_of, Random& rng) {
    const std::uint64_t length = KeyReader{trace, number_of}.whole("length", 0, longest);
    std::vector<BranchGroup> groups;
    for (const Node& part : trace.each("branches")) {
        part.allow({"pattern", "count", "span", "bias"});
        const KeyReader keys{part, number_of};
        const auto pattern =
            static_cast<BranchGroup::Pattern>(keys.pattern({"biased", "loop", "repeat", "echo"}));
        for (std::uint64_t i = keys.whole("count", 1, 10'000); i > 0; --i) {
            groups.push_back({pattern,
                              keys.whole("span", pattern == BranchGroup::biased ? 1 : 0,
                                         pattern == BranchGroup::loop ? longest : 64),
                              keys.real("bias", 0.5, 0, 1), rng.bits()});
        }
    }
    std::uint64_t address = 0x400000 + 4 * rng.below(1 << 16);
    for (std::size_t i = 0; i < groups.size(); ++i) {
        std::swap(groups[i], groups[i + rng.below(groups.size() - i)]);
        groups[i].address = address;
        address +=
            4 * (1 + rng.below(6) + (groups[i].pattern == BranchGroup::echo ? groups[i].span : 0));
    }
    std::string text;
    std::uint64_t made = 0;
    for (std::uint64_t step = 0; made < length; ++step) {
        groups[step % groups.size()].run(
            step / groups.size(), rng, [&](std::uint64_t at, bool taken) {
                if (made++ < length) {
                    fmt::format_to(std::back_inserter(text), "{:x} {}\n", at, taken ? 't' : 'n');
                }
            });
    }
    return text;
}

} // namespace

std::string make_workload(const Node& trace, const NumberOf& number_of, Random random) {
    trace.allow({"length", "block", "references", "branches", "command"});
    if (trace.each("references").empty() == trace.each("branches").empty()) {
        trace.refuse("needs one of the keys \"references\", \"branches\" and \"command\"");
    }
    return trace.each("branches").empty() ? references(trace, number_of, random)
                                          : branches(trace, number_of, random);
}

} // namespace strata::labs
