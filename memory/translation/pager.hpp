/// Demand paging: which pages have frames, and the transfers that a fault takes.
#pragma once

#include <strata/kernel/statistics.hpp>
#include <strata/memory/tags/block_index.hpp>
#include <strata/memory/translation/backing_store.hpp>
#include <strata/memory/translation/pager_config.hpp>

#include <unordered_map>

namespace strata {

/// A fault is a precise trap, so pages are used in program order, before a core is given the
/// instruction. All address spaces compete for all frames, of which there is at least one for each.
class Pager {
public:
    using Space = std::uint8_t;
    /// Is told the start of each page that loses its frame.
    using OnEviction = std::function<void(Space, Address)>;

    Pager(const PagerConfig& config, std::size_t spaces, BackingStore& store, TickQueue& events,
          OnEviction on_eviction);

    void report_to(Statistics& statistics, Space space);

    /// Removes and returns the instructions before the first that faults. That one stays at the
    /// front of `records`, and nothing more is taken until its fault has been served.
    Records take_resident(Records& records, Space space);

    bool has_fault(Space space) const { return spaces_[space].fault.has_value(); }

    /// Writes the victim out if it is dirty, and reads the page in; then an event calls `resume`.
    void serve_fault(Space space, Action resume);

    /// The same in no time, for a warm-up.
    void serve_fault_at_once(Space space);

private:
    struct Use {
        Block page; // with the number of its space on top
        Address instruction;
        AccessKind kind;
    };
    struct Frame {
        Block page{};
        bool dirty = false;
        bool pinned = false; // by a fault that is being served
    };
    struct AddressSpace {
        std::optional<Use> fault;
        unsigned uses_made = 0; // by the instruction that faulted
        Way frame = 0;
        std::optional<std::uint64_t> slot_to_read;
        Action resume;
        Tick trapped = 0;

        Counter faults = 0;
        Counter evictions = 0;
        Counter reads = 0;
        Counter writes = 0;
        Counter wait_cycles = 0;
    };

    static constexpr unsigned space_shift = 56; // pages have at least 256 bytes

    bool use_pages(const Instruction& instruction, std::span<const Reference> operands,
                   Space space);
    bool use(const Use& use);
    std::optional<std::uint64_t> give_frame(AddressSpace& space);
    Way choose_victim();
    std::uint64_t slot_of(Block page);
    void read_in(std::uint64_t space);
    void finish(std::uint64_t space);

    PagerConfig config_;
    BackingStore& store_;
    TickQueue& events_;
    OnEviction on_eviction_;
    std::unique_ptr<Replacement> replacement_;
    std::vector<Frame> frames_; // those that are in use
    BlockIndex resident_;
    std::unordered_map<Block, std::uint64_t> slots_;
    std::vector<AddressSpace> spaces_;
};

} // namespace strata
