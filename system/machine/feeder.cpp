#include <strata/system/machine/feeder.hpp>

namespace strata {
namespace {

/// Short enough for the cores' lines to mix in the shared cache.
constexpr std::uint64_t warming_turn = 1024;

/// The pager runs this little ahead of a core, so that the cores' uses reach it in time order.
constexpr std::uint64_t paging_turn = 64;

} // namespace

Feeder::Feeder(FrontEnd& front_end, const RunLength& length, const Target& target,
               std::function<void()> on_batch)
    : front_end_(front_end), length_(length), target_(target), on_batch_(std::move(on_batch)) {}

bool Feeder::fill() {
    if (batch_.empty() && !extent_.stream_ended) {
        on_batch_();
        batch_ = front_end_.next();
        extent_.stream_ended = batch_.empty();
    }
    return !batch_.empty();
}

/// None at the stream's end, or at a fault.
Records Feeder::take(std::uint64_t most) {
    if (target_.pager == nullptr) {
        return fill() ? batch_.take(most) : Records{};
    }
    if (held_.empty() && fill()) {
        // Turns end at fixed counts, so that the cutting of batches changes little.
        const std::uint64_t used = extent_.warmed + extent_.measured;
        held_ = batch_.take(std::min(most, paging_turn - used % paging_turn));
    }
    return target_.pager->take_resident(held_, target_.space);
}

bool Feeder::warm_a_turn() {
    const std::uint64_t start = extent_.warmed;
    const std::uint64_t end = start + std::min(warming_turn, length_.warmup - start);
    while (extent_.warmed < end && !extent_.stream_ended) {
        const Records records = take(end - extent_.warmed);
        target_.core.warm(records);
        extent_.warmed += records.size();
        if (target_.pager != nullptr && target_.pager->has_fault(target_.space)) {
            target_.pager->serve_fault_at_once(target_.space);
        }
    }
    return extent_.warmed > start;
}

Records Feeder::next() {
    Snapshots& snapshots = target_.snapshots;
    if (extent_.measured == snapshots.next_due()) {
        snapshots.take(target_.statistics);
    }
    const std::uint64_t wanted = length_.measured == 0 ? Range{}.most : length_.measured;
    if (extent_.measured == wanted) {
        return {};
    }
    const Records records = take(std::min(wanted, snapshots.next_due()) - extent_.measured);
    extent_.measured += records.size();
    return records;
}

bool Feeder::trap(Action resume) {
    if (target_.pager == nullptr || !target_.pager->has_fault(target_.space)) {
        return false;
    }
    target_.pager->serve_fault(target_.space, resume);
    return true;
}

} // namespace strata
