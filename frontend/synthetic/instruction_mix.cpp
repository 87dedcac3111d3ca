// A loop over fixed code, in which each instruction reads the result of one a given distance back.
#include <strata/frontend/synthetic/generated.hpp>
#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>

namespace strata {
namespace {

constexpr Address code_base = 0x400000;
constexpr std::size_t code_length = 4096;
constexpr unsigned registers = 64;
static_assert(code_length % registers == 0);

using Mix = std::array<double, instruction_classes>;

/// Reads a mix such as "load=25%,store=10%". Integer instructions take the share that is left.
Mix read_mix(Parameters& parameters) {
    std::vector<std::string> names;
    names.reserve(instruction_classes);
    for (std::size_t kind = 0; kind < instruction_classes; ++kind) {
        names.emplace_back(name_of(static_cast<InstructionClass>(kind)));
    }
    Mix mix{};
    std::istringstream list(
        parameters.text("mix", "load=25%,store=10%,branch=15%", "shares of the classes"));
    for (std::string item; std::getline(list, item, ',');) {
        const std::size_t equals = item.find('=');
        const auto name = std::find(names.begin(), names.end(), trim(item.substr(0, equals)));
        const auto share = parse_real(equals == std::string::npos ? "" : item.substr(equals + 1));
        if (name == names.end() || !share || *share < 0) {
            parameters.refuse("mix", "should be like load=25%,branch=10%, with classes from " +
                                         alternatives(names));
        }
        mix[static_cast<std::size_t>(name - names.begin())] = *share;
    }
    const double total = std::accumulate(mix.begin(), mix.end(), 0.0);
    if (total > 1 + 1e-9) {
        parameters.refuse("mix", "adds up to more than 100%; write shares as 25% or 0.25");
    }
    mix[0] += std::max(0.0, 1 - total);
    return mix;
}

/// Each class gets its share of the code to the nearest instruction, in shuffled places.
std::vector<InstructionClass> lay_out(const Mix& mix, Random& random) {
    std::vector<InstructionClass> code;
    double so_far = 0;
    for (std::size_t kind = 0; kind < mix.size(); ++kind) {
        so_far += mix[kind];
        code.resize(static_cast<std::size_t>(std::lround(so_far * code_length)),
                    static_cast<InstructionClass>(kind));
    }
    for (std::size_t place = code.size(); place > 1; --place) {
        std::swap(code[place - 1], code[random.below(place)]);
    }
    return code;
}

} // namespace

std::unique_ptr<FrontEnd> make_instruction_mix(Parameters& parameters) {
    Random random(read_seed(parameters), "instructions");
    const std::vector<InstructionClass> code = lay_out(read_mix(parameters), random);
    const unsigned distance =
        parameters.count("distance", 4, {0, registers},
                         "instructions from a result to its use; 0 for no dependences");
    const double bias = parameters.real("bias", 0.9, 0, 1, "share of branches that are taken");
    const std::uint64_t words = read_footprint(parameters, 8) / 8;
    // Every instruction writes a register, which keeps the dependence distance exact. A taken
    // branch goes to the next instruction, which keeps the mix exact.
    auto add = [=, place = std::size_t{0}](Batch& batch) mutable {
        Instruction instruction{.address = code_base + 4 * place, .kind = code[place], .length = 4};
        instruction.destinations[0] = static_cast<Register>(place % registers);
        if (distance > 0) {
            instruction.sources[0] =
                static_cast<Register>((place + registers - distance) % registers);
        }
        place = (place + 1) % code_length;
        if (instruction.kind == InstructionClass::branch) {
            instruction.branch = BranchKind::conditional;
            instruction.taken = random.chance(bias);
            instruction.target = instruction.taken ? code_base + 4 * place : 0;
        }
        const bool store = instruction.kind == InstructionClass::store;
        if (store || instruction.kind == InstructionClass::load) {
            (store ? instruction.stores : instruction.loads) = 1;
            *batch.free_references() = {synthetic_base + 8 * random.below(words), 8,
                                        store ? ReferenceKind::write : ReferenceKind::read};
        }
        *batch.free_instructions() = instruction;
        batch.grow(1, instruction.operands());
    };
    return std::make_unique<Generated>(StreamKind::instructions, read_count(parameters),
                                       std::move(add));
}

} // namespace strata
