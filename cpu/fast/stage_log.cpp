#include <strata/cpu/fast/stage_log.hpp>

namespace strata {

StageLog::StageLog(const CoreConfig& config, RegisterRoles roles, const Window& window,
                   PipelineObserver& observer)
    : window_(window), observer_(observer), records_(window.slots.capacity()), rule_(config, roles),
      // An unlimited register file gets as many registers as can ever be in use.
      registers_(config.registers != unlimited
                     ? config.registers
                     : no_register +
                           config.rob * std::uint32_t{Instruction{}.destinations.size()}) {
    map_.fill(unmapped);
}

void StageLog::open(std::span<const Instruction> instructions, Sequence first) {
    for (const Instruction& instruction : instructions) {
        CommitRecord& record = records_[first];
        record.mispredicted = window_.slots[first].redirect > Redirect::at_fetch;
        record.number = first++;
        record.instruction = instruction;
        record.latch_exits.clear();
    }
}

void StageLog::note(Tick StageTimes::*event, Sequence first, Sequence end) {
    for (Sequence sequence = first; sequence < end; ++sequence) {
        records_[sequence].times.*event = window_.now;
        if (event == &StageTimes::dispatch) {
            records_[sequence].front_cause = window_.slots[sequence].cause;
        }
    }
}

void StageLog::note_latch_exit(Sequence first, Sequence end) {
    for (Sequence sequence = first; sequence < end; ++sequence) {
        records_[sequence].latch_exits.push_back(window_.now);
    }
}

void StageLog::report() {
    for (; reported_ < window_.graduated; ++reported_) {
        CommitRecord& record = records_[reported_];
        record.times.graduate = window_.now;
        record.last_cause = window_.slots[reported_].cause;
        name_registers(record);
        observer_.on_graduate(record);
    }
}

void StageLog::name_registers(CommitRecord& record) {
    record.reads.clear();
    record.renamings.clear();
    for (const Register source : record.instruction.sources) {
        if (source != no_register && rule_.reads(source)) {
            map_[source] = map_[source] == unmapped ? take_free() : map_[source];
            record.reads.push_back(map_[source]);
        }
    }
    for (const Register destination : record.instruction.destinations) {
        if (destination != no_register && rule_.writes(record.instruction, destination)) {
            Renaming& renaming =
                record.renamings.emplace_back(Renaming{destination, {}, take_free()});
            if (map_[destination] != unmapped) {
                renaming.before = free_list_.emplace_back(map_[destination]);
            }
            map_[destination] = renaming.after;
        }
    }
}

std::uint32_t StageLog::take_free() {
    if (never_used_ < registers_) {
        return never_used_++;
    }
    const std::uint32_t name = free_list_.front();
    free_list_.pop_front();
    return name;
}

} // namespace strata
