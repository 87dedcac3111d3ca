#include <strata/traces/census.hpp>

namespace strata {

void Census::add(Records records) {
    constexpr unsigned page_bits = 12;
    records_ += records.size();
    for (const Instruction& instruction : records.instructions) {
        taken_ += instruction.taken ? 1 : 0;
        ++classes_[static_cast<std::size_t>(instruction.kind)];
        ++branches_[static_cast<std::size_t>(instruction.branch)];
        addresses_.add(instruction.address);
    }
    for (const Reference& reference : records.references) {
        ++references_[static_cast<std::size_t>(reference.kind)];
        pages_.add(reference.address >> page_bits);
    }
}

std::vector<Statistic> Census::read() const {
    const std::string unit(name_of(kind_));
    std::vector<Statistic> all{{"trace." + unit, unit, unit, records_}};
    if (kind_ == StreamKind::references) {
        for (std::size_t kind = 0; kind < reference_kinds; ++kind) {
            const std::string name(name_of(static_cast<ReferenceKind>(kind)));
            all.push_back({"trace.kind." + name, unit, name, references_[kind]});
        }
        all.push_back({"trace.pages", "pages", "4 KiB pages", pages_.size()});
        return all;
    }
    all.push_back({"trace.distinct_" + unit, "addresses", "distinct " + unit, addresses_.size()});
    all.push_back({"trace.taken", unit, "taken branches", taken_});
    if (kind_ == StreamKind::branches) {
        return all;
    }
    all.push_back({"trace.loads", "references", "reads of memory", references_[0]});
    all.push_back({"trace.stores", "references", "writes to memory", references_[1]});
    all.push_back({"trace.data_pages", "pages", "4 KiB pages of data", pages_.size()});
    for (std::size_t kind = 0; kind < instruction_classes; ++kind) {
        const std::string name(name_of(static_cast<InstructionClass>(kind)));
        all.push_back({"trace.class." + name, "instructions", "class " + name, classes_[kind]});
    }
    for (std::size_t kind = 1; kind < branch_kinds; ++kind) {
        const std::string name(name_of(static_cast<BranchKind>(kind)));
        all.push_back({"trace.branch." + name, "instructions", "branch: " + name, branches_[kind]});
    }
    return all;
}

} // namespace strata
