/// The LSQ (load-store queue): it finds the store that each load forwards from, and writes
/// graduated stores to the cache.
#pragma once

#include <strata/cpu/fast/renamer.hpp>
#include <strata/memory/hierarchy/port.hpp>

namespace strata {

/// Memory disambiguation is perfect. A load depends on the latest earlier store to exactly its
/// address, and on no other store.
class LoadStoreQueue {
public:
    LoadStoreQueue(const CoreConfig& config, Window& window, Renamer& renamer, Port& port)
        : width_(config.store_width), window_(window), renamer_(renamer), port_(port),
          loads_(window), stores_(Window::chunk),
          latest_(2 * (window.most_in_flight + config.store_queue)),
          hash_shift_(std::countl_zero(latest_.capacity() - 1)) {}

    /// Enters the loads and stores of a chunk, and returns how many operands it used.
    [[gnu::noinline]] std::size_t prepare(std::span<const Instruction> instructions,
                                          const Reference* operands, Slot* slots) {
        std::array<std::uint32_t, Window::chunk> with_operands; // only `count` are set and read
        std::size_t count = 0;
        Total loads = load_total_;
        Total stores = store_total_;
#pragma GCC unroll 4
        for (std::size_t index = 0; index < instructions.size(); ++index) {
            const Instruction& instruction = instructions[index];
            with_operands[count] = static_cast<std::uint32_t>(index);
            count += (instruction.loads | instruction.stores) != 0 ? 1 : 0;
            loads += instruction.loads > 0 ? 1 : 0;
            stores += instruction.stores > 0 ? 1 : 0;
            slots[index].totals.loads = loads;
            slots[index].totals.stores = stores;
        }
        load_total_ = loads;
        store_total_ = stores;

        const Reference* next = operands;
        Load* load = loads_.cursor(window_.prepared);
        for (const std::uint32_t index : std::span(with_operands).first(count)) {
            const Instruction& instruction = instructions[index];
            const Sequence sequence = window_.prepared + index;
            slots[index].first_load = loads_.index_of(load);
            for_each_of(instruction.loads,
                        [&](bool /*last*/) { *load++ = find_store((next++)->address, sequence); });
            for_each_of(instruction.stores, [&](bool last) {
                if (next_store_ - oldest_store_ == stores_.capacity()) [[unlikely]] {
                    stores_.grow(oldest_store_);
                }
                std::uint64_t& latest = latest_store_for(next->address);
                stores_[next_store_] = {(next++)->address, instruction.address, latest, sequence,
                                        last};
                latest = next_store_++;
            });
        }
        loads_.cursor() = load;
        return static_cast<std::size_t>(next - operands);
    }

    Address address_of(std::uint32_t load) const { return loads_[load].address; }

    /// Whether the store that `load` depends on is still in the queue, and so can forward its
    /// value.
    bool can_forward(std::uint32_t load) const { return loads_[load].store >= oldest_store_; }

    /// Sends the oldest graduated stores to the cache.
    void write_stores(Window& window) {
        for (std::uint32_t sent = 0;
             written_ != window.released.stores && sent < width_ && port_.has_room(); ++sent) {
            window.moved = true;
            const Store& store = stores_[oldest_store_++];
            port_.access(AccessKind::store, store.address, store.pc, nullptr, 0);
            written_ += store.last ? 1 : 0;
        }
    }

    /// How many store instructions have left the store queue.
    Total written() const { return written_; }

private:
    struct Load {
        Address address;
        std::uint64_t store;
    };
    struct Store {
        Address address;
        Address pc;
        std::uint64_t previous; // the previous store whose address has the same hash
        Sequence sequence;
        bool last; // whether it is its instruction's last store
    };

    /// Calls `step(is_last)` `count` times, with no loop overhead for the usual count of one.
    template <class Step>
    static void for_each_of(unsigned count, Step step) {
        for (; count > 1; --count) [[unlikely]] {
            step(false);
        }
        if (count == 1) {
            step(true);
        }
    }

    std::uint64_t& latest_store_for(Address address) {
        return latest_[scatter(Block{address}) >> hash_shift_];
    }

    Load find_store(Address address, Sequence sequence) {
        std::uint64_t store = latest_store_for(address);
        while (store >= oldest_store_ && stores_[store].address != address) {
            store = stores_[store].previous;
        }
        if (store >= oldest_store_) {
            renamer_.depend(sequence, stores_[store].sequence);
        }
        return {address, store};
    }

    std::uint32_t width_;
    Window& window_;
    Renamer& renamer_;
    Port& port_;
    ChunkStore<Load, Instruction::most_loads> loads_;
    Ring<Store> stores_;         // the store queue
    Ring<std::uint64_t> latest_; // the latest store for each hash of an address
    int hash_shift_;
    // Stores are numbered from 1, so that 0 stands for a store that left the queue long ago.
    std::uint64_t next_store_ = 1;
    std::uint64_t oldest_store_ = 1;
    Total load_total_ = 0;
    Total store_total_ = 0;
    Total written_ = 0;
};

} // namespace strata
