/// The memory operands in flight: which store each load reads, and the writing of stores.
#pragma once

#include <strata/cpu/renamer.hpp>
#include <strata/memory/port.hpp>

namespace strata {

/// Disambiguation is perfect. A load depends on the latest earlier store to its very address, and
/// on no other.
class LoadStoreQueue {
public:
    LoadStoreQueue(const CoreConfig& config, Window& window, Renamer& renamer, Port& port)
        : width_(config.store_width), window_(window), renamer_(renamer), port_(port),
          loads_(window.slots.capacity() * Instruction::most_loads),
          stores_((window.slots.capacity() + config.store_queue) * Instruction::most_stores),
          latest_(4 * (window.slots.capacity() + config.store_queue)),
          hash_shift_(std::countl_zero(latest_.capacity() - 1)) {}

    void prepare(const Instruction& instruction, const Reference* operands, Sequence sequence,
                 Slot& slot) {
        slot.first_load = next_load_;
        if (instruction.operands() > 0) {
            for (unsigned i = 0; i < instruction.loads; ++i) {
                add_load((operands++)->address, sequence, slot);
            }
            for (unsigned i = 0; i < instruction.stores; ++i) {
                std::uint64_t& latest = latest_for(operands->address);
                stores_[next_store_] = {(operands++)->address, instruction.address, sequence,
                                        latest, i + 1 == instruction.stores};
                latest = next_store_++;
            }
            load_total_ += instruction.loads > 0 ? 1 : 0;
            store_total_ += instruction.stores > 0 ? 1 : 0;
        }
        slot.totals.loads = load_total_;
        slot.totals.stores = store_total_;
    }

    Address address_of(std::uint32_t load) const { return loads_[load].address; }

    /// Whether the store that `load` reads is still queued.
    bool can_forward(std::uint32_t load) const { return loads_[load].store >= oldest_store_; }

    bool has_graduated_store() const { return written_ != window_.released.stores; }

    /// Sends the oldest graduated stores to the cache, and returns whether there was any.
    bool write_stores() {
        std::uint32_t sent = 0;
        for (; sent < width_ && has_graduated_store() && port_.has_room(); ++sent) {
            const Store& store = stores_[oldest_store_++];
            port_.access(AccessKind::store, store.address, store.instruction, nullptr, 0);
            written_ += store.last ? 1 : 0;
        }
        return sent > 0;
    }

    /// How many storing instructions have left the queue.
    Total written() const { return written_; }

private:
    struct Load {
        Address address;
        std::uint64_t store;
    };
    struct Store {
        Address address;
        Address instruction;
        Sequence sequence;
        std::uint64_t previous; // the store before it with the same hash
        bool last;              // of its instruction
    };

    std::uint64_t& latest_for(Address address) {
        return latest_[scatter(Block{address}) >> hash_shift_];
    }

    void add_load(Address address, Sequence sequence, Slot& slot) {
        std::uint64_t store = latest_for(address);
        while (store >= oldest_store_ && stores_[store].address != address) {
            store = stores_[store].previous;
        }
        if (store >= oldest_store_) {
            renamer_.depend(sequence, slot, stores_[store].sequence);
        }
        loads_[next_load_++] = {address, store};
    }

    std::uint32_t width_;
    Window& window_;
    Renamer& renamer_;
    Port& port_;
    Ring<Load> loads_;
    Ring<Store> stores_;
    Ring<std::uint64_t> latest_; // by the hash of the address
    int hash_shift_;
    std::uint32_t next_load_ = 0;
    // Stores are numbered from 1, so that 0 is one that left long ago.
    std::uint64_t next_store_ = 1;
    std::uint64_t oldest_store_ = 1;
    Total load_total_ = 0;
    Total store_total_ = 0;
    Total written_ = 0;
};

} // namespace strata
