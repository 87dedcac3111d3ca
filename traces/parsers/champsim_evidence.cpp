// ChampSim's records have no header, so detection looks for the structure of a running program.
#include <strata/traces/parsers/champsim_reader.hpp>

#include <algorithm>

namespace strata {
namespace {

/// Counts the signs of a program in the records that have valid flags and a PC.
class ProgramSigns {
public:
    explicit ProgramSigns(const ChampSimLayout& layout) : layout_(layout) {}

    /// `next` is the record that follows, or null if there is no valid one.
    void add(const std::uint8_t* record, const std::uint8_t* next) {
        using namespace champsim;
        const auto pc = load_little<Address>(record);
        const Bytes registers(record + registers_at, layout_.destinations + source_slots);
        const bool writes_pc =
            std::ranges::count(registers.first(layout_.destinations), instruction_pointer) > 0;
        std::size_t operands = 0;
        for (std::size_t slot = 0; slot < slots(); ++slot) {
            operands += load_little<Address>(record + layout_.stores_at + 8 * slot) != 0 ? 1 : 0;
        }
        ++records_;
        operands_ += operands;
        canonical_ += pc >> 56 == 0 || pc >> 56 == 0xff ? 1 : 0;
        with_effect_ += operands > 0 || std::ranges::max(registers) > 0 ? 1 : 0;
        stray_taken_ += record[flags_at + 1] != 0 && record[flags_at] == 0 && !writes_pc ? 1 : 0;
        if (next != nullptr) {
            add_step(load_little<Address>(next) - pc, writes_pc);
        }
    }

    bool are_convincing() const {
        // An instruction uses few of its operand slots, whereas an array of numbers fills them all.
        // The allowance is for a trace of very few records.
        constexpr std::size_t allowance = 2;
        if (operands_ > records_ * slots() / 2 + allowance || 10 * stray_taken_ > records_) {
            return false;
        }
        // A column that counts up by one numbers the rows of a table.
        constexpr std::size_t least_for_counter = 3;
        if (steps_ >= least_for_counter && unit_steps_ == steps_) {
            return false;
        }
        if (2 * sequential_ > steps_) {
            return true;
        }
        // A trace that was made from references or branches alone omits most instructions, but its
        // PCs still stay close together.
        return 10 * canonical_ >= 9 * records_ && 2 * with_effect_ >= records_ &&
               2 * local_ >= steps_;
    }

private:
    std::size_t slots() const { return layout_.destinations + champsim::load_slots; }

    void add_step(Address step, bool after_branch) {
        constexpr Address longest_instruction = 15;
        constexpr Address nearby = 4096;
        ++steps_;
        unit_steps_ += step == 1 ? 1 : 0;
        sequential_ += step > 0 && step <= longest_instruction ? 1 : 0;
        local_ += after_branch || step + nearby <= 2 * nearby ? 1 : 0;
    }

    ChampSimLayout layout_;
    std::size_t records_ = 0;
    std::size_t operands_ = 0;
    std::size_t canonical_ = 0;   // records whose PC could be a virtual address
    std::size_t with_effect_ = 0; // records with a register or an operand
    std::size_t stray_taken_ = 0; // records that are taken, and yet no branch
    std::size_t steps_ = 0;       // from one PC to the next
    std::size_t unit_steps_ = 0;
    std::size_t sequential_ = 0; // steps of an instruction's length
    std::size_t local_ = 0;      // steps that are short, or that a branch explains
};

} // namespace

Fit fit_champsim(const ChampSimLayout& layout, Bytes head, bool whole) {
    // If a file is read with the wrong layout's record size, half or more of the records start at
    // an operand slot, which is mostly zero.
    const std::size_t records = head.size() / layout.record_size;
    const auto valid_record = [&](std::size_t index) -> const std::uint8_t* {
        if (index >= records) {
            return nullptr;
        }
        const std::uint8_t* record = head.data() + index * layout.record_size;
        const bool has_address = load_little<Address>(record) != 0 || (index == 0 && records > 1);
        return champsim::has_valid_flags(record) && has_address ? record : nullptr;
    };
    ProgramSigns signs(layout);
    std::size_t valid = 0;
    std::size_t leading = 0;
    for (std::size_t i = 0; i < records; ++i) {
        if (const std::uint8_t* record = valid_record(i)) {
            signs.add(record, valid_record(i + 1));
            ++valid;
            leading += leading == i ? 1 : 0;
        }
    }
    constexpr std::size_t convincing_run = 16;
    if (records == 0 || (4 * valid < 3 * records && leading < convincing_run) ||
        !signs.are_convincing()) {
        return Fit::none;
    }
    const bool cut = whole && head.size() % layout.record_size != 0;
    return valid == records && !cut ? Fit::likely : Fit::damaged;
}

} // namespace strata
