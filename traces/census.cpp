#include <strata/traces/census.hpp>

namespace strata {

void Census::add(Records records) {
    constexpr unsigned page_bits = 12;
    instructions_ += records.size();
    for (const Instruction& instruction : records.instructions) {
        loads_ += instruction.loads;
        stores_ += instruction.stores;
        taken_ += instruction.taken ? 1 : 0;
        ++classes_[static_cast<std::size_t>(instruction.kind)];
        ++branches_[static_cast<std::size_t>(instruction.branch)];
        addresses_.add(instruction.address);
    }
    for (const Reference& reference : records.references) {
        pages_.add(reference.address >> page_bits);
    }
}

std::vector<Statistic> Census::read() const {
    std::vector<Statistic> all{
        {"trace.instructions", "instructions", "instructions", instructions_},
        {"trace.distinct_instructions", "addresses", "distinct instructions", addresses_.size()},
        {"trace.loads", "references", "reads of memory", loads_},
        {"trace.stores", "references", "writes to memory", stores_},
        {"trace.data_pages", "pages", "4 KiB pages of data", pages_.size()}};
    for (std::size_t kind = 0; kind < instruction_classes; ++kind) {
        const std::string name(name_of(static_cast<InstructionClass>(kind)));
        all.push_back({"trace.class." + name, "instructions", "class " + name, classes_[kind]});
    }
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        const std::string name(name_of(static_cast<BranchKind>(kind)));
        all.push_back({"trace.branch." + name, "instructions", "branch: " + name, branches_[kind]});
    }
    all.push_back({"trace.taken", "instructions", "taken branches", taken_});
    return all;
}

} // namespace strata
