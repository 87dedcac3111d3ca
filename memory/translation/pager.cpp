#include <strata/memory/translation/pager.hpp>

#include <stdexcept>

namespace strata {

Pager::Pager(const PagerConfig& config, std::size_t spaces, BackingStore& store, TickQueue& events,
             OnEviction on_eviction)
    : config_(config), store_(store), events_(events), on_eviction_(std::move(on_eviction)),
      replacement_(config.replacement({1, config.frames, config.page_bits})),
      resident_(config.frames), spaces_(spaces) {
    assert(spaces <= config.frames);
}

void Pager::report_to(Statistics& statistics, Space space) {
    AddressSpace& own = spaces_[space];
    statistics.add("paging.faults", "accesses", "page faults: accesses to a page that had no frame",
                   own.faults);
    statistics.add("paging.evictions", "pages", "pages evicted to free a frame for a fault",
                   own.evictions);
    statistics.add("paging.disk_reads", "pages", "pages read from the disk", own.reads);
    statistics.add("paging.disk_writes", "pages", "dirty pages that were evicted", own.writes);
    statistics.add("paging.wait_cycles", "cycles", "time that faults waited for the disk",
                   own.wait_cycles);
}

Records Pager::take_resident(Records& records, Space space) {
    std::size_t count = 0;
    std::size_t first_operand = 0;
    for (; count < records.instructions.size() && !has_fault(space); ++count) {
        const Instruction& instruction = records.instructions[count];
        if (!use_pages(instruction,
                       records.references.subspan(first_operand, instruction.operands()), space)) {
            break;
        }
        first_operand += instruction.operands();
    }
    return records.take(count);
}

/// After a fault the instruction goes on from the access that faulted, so it can finish even with
/// only one frame.
bool Pager::use_pages(const Instruction& instruction, std::span<const Reference> operands,
                      Space space) {
    AddressSpace& own = spaces_[space];
    unsigned uses = 0;
    const auto use_bytes = [&](Address address, std::uint32_t size, AccessKind kind) {
        const Address last = address + std::min<Address>(std::max(size, 1U) - 1, ~address);
        for (Address page = address >> config_.page_bits; page <= last >> config_.page_bits;
             ++page) {
            const PageAccess next{Block{page | Address{space} << space_shift}, instruction.address,
                                  kind};
            if (++uses > own.uses_made && !use(next)) [[unlikely]] {
                own.fault = next;
                own.uses_made = uses;
                return false;
            }
        }
        return true;
    };
    if (!use_bytes(instruction.address, instruction.length, AccessKind::fetch)) {
        return false;
    }
    for (const Reference& operand : operands) {
        const bool write = operand.kind == ReferenceKind::write;
        if (!use_bytes(operand.address, operand.size,
                       write ? AccessKind::store : AccessKind::load)) {
            return false;
        }
    }
    own.uses_made = 0;
    return true;
}

bool Pager::use(const PageAccess& use) {
    const Way frame = resident_.find(use.page);
    if (frame == no_way) {
        return false;
    }
    frames_[frame].dirty |= is_write(use.kind);
    replacement_->on_hit({0, frame, use.page, use.pc, use.kind});
    return true;
}

/// Gives the faulting page a frame. Returns the swap slot to which the frame's previous page has to
/// be written, if any.
std::optional<std::uint64_t> Pager::give_frame(AddressSpace& space) {
    if (!space.fault) {
        throw std::logic_error("there is no page fault to serve");
    }
    const PageAccess wanted = *space.fault;
    space.fault.reset();
    std::optional<std::uint64_t> slot_to_write;
    if (frames_.size() < config_.frames) {
        space.frame = static_cast<Way>(frames_.size());
        frames_.emplace_back();
    } else {
        space.frame = choose_victim();
        const Frame& victim = frames_[space.frame];
        const auto number = static_cast<Address>(victim.page);
        ++space.evictions;
        resident_.erase(victim.page);
        on_eviction_(static_cast<Space>(number >> space_shift), number << config_.page_bits);
        if (victim.dirty) {
            slot_to_write = slot_of(victim.page);
        }
    }
    frames_[space.frame] = {wanted.page, is_write(wanted.kind)};
    resident_.insert(wanted.page, space.frame);
    replacement_->on_fill({0, space.frame, wanted.page, wanted.pc, wanted.kind});
    const bool stored = !config_.zero_fills || slots_.contains(wanted.page);
    space.slot_to_read = stored ? std::optional(slot_of(wanted.page)) : std::nullopt;
    return slot_to_write;
}

/// If the policy picks a pinned frame, that frame counts as newly filled and the policy is asked
/// again. If it keeps picking pinned frames, the next frame that is not pinned is taken.
Way Pager::choose_victim() {
    Way frame = replacement_->victim(0);
    for (std::size_t tries = 0; frames_[frame].pinned && tries < spaces_.size(); ++tries) {
        replacement_->on_fill({0, frame, frames_[frame].page, 0, AccessKind::load});
        frame = replacement_->victim(0);
    }
    while (frames_[frame].pinned) {
        frame = (frame + 1) % config_.frames;
    }
    return frame;
}

/// Swap slots are handed out in the order in which pages first need one.
std::uint64_t Pager::slot_of(Block page) {
    return slots_.try_emplace(page, slots_.size()).first->second;
}

void Pager::serve_fault_at_once(Space space) {
    give_frame(spaces_[space]);
}

void Pager::serve_fault(Space space, Action resume) {
    AddressSpace& own = spaces_[space];
    ++own.faults;
    own.resume = resume;
    own.trapped = events_.now();
    const auto slot_to_write = give_frame(own);
    frames_[own.frame].pinned = true;
    if (slot_to_write) {
        ++own.writes;
        store_.transfer(*slot_to_write, true, call<&Pager::read_in>(*this, space));
    } else {
        read_in(space);
    }
}

void Pager::read_in(std::uint64_t space) {
    AddressSpace& own = spaces_[space];
    if (own.slot_to_read) {
        ++own.reads;
        store_.transfer(*own.slot_to_read, false, call<&Pager::finish>(*this, space));
    } else {
        finish(space);
    }
}

void Pager::finish(std::uint64_t space) {
    AddressSpace& own = spaces_[space];
    frames_[own.frame].pinned = false;
    own.wait_cycles += events_.now() - own.trapped;
    events_.schedule(events_.now(), own.resume);
}

} // namespace strata
