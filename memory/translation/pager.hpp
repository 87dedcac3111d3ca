/// Demand paging: which pages have frames, and the transfers that a fault takes.
#pragma once

#include <strata/kernel/statistics.hpp>
#include <strata/memory/tags/block_index.hpp>
#include <strata/memory/translation/backing_store.hpp>
#include <strata/memory/translation/pager_config.hpp>

#include <unordered_map>

namespace strata {

/// A page fault is a precise exception, so pages are touched in program order, before a core is
/// given the instruction. All address spaces compete for all frames, and there is at least one
/// frame for each space.
class Pager {
public:
    using Space = std::uint8_t;
    /// The callback is given the address space and the start of each page that loses its frame.
    using OnEviction = std::function<void(Space, Address)>;

    Pager(const PagerConfig& config, std::size_t spaces, BackingStore& store, TickQueue& events,
          OnEviction on_eviction);

    void report_to(Statistics& statistics, Space space);

    /// Removes and returns the instructions before the first that faults. The faulting instruction
    /// stays at the front of `records`, and nothing more is taken until its fault has been served.
    Records take_resident(Records& records, Space space);

    bool has_fault(Space space) const { return spaces_[space].fault.has_value(); }

    /// Writes the victim out if it is dirty, and reads the page in; then an event calls `resume`.
    void serve_fault(Space space, Action resume);

    /// Serves a fault in no simulated time, for a warm-up.
    void serve_fault_at_once(Space space);

private:
    struct PageAccess {
        Block page; // the page number, with the address space in its top bits
        Address pc;
        AccessKind kind;
    };
    struct Frame {
        Block page{};
        bool dirty = false;
        bool pinned = false; // a fault that is being served holds the frame
    };
    struct AddressSpace {
        std::optional<PageAccess> fault;
        unsigned uses_made = 0; // page accesses that the faulting instruction has made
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
    bool use(const PageAccess& use);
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
    std::vector<Frame> frames_; // the frames that are in use
    BlockIndex resident_;
    std::unordered_map<Block, std::uint64_t> slots_;
    std::vector<AddressSpace> spaces_;
};

} // namespace strata
