#include <strata/kernel/analysis/averaged_run.hpp>

namespace strata {

void AveragedRun::add(std::span<const Slice> slices) {
    if (slices_.empty()) {
        slices_.resize(slices.size());
    }
    // Runs that end themselves differ in length, so slices are matched by their share of the run.
    for (std::size_t i = 0; i < slices.size(); ++i) {
        Slice& slice = slices_[i * slices_.size() / slices.size()];
        slice = {slice.sum + slices[i].sum, slice.count + slices[i].count};
    }
}

/// MSER stops where the bias sinks into the noise of one slice, and what is left of it still adds
/// up over many slices. So the warm-up is twice as long.
std::size_t AveragedRun::warm_up() const {
    const std::size_t needed = 2 * warm_up_length(slices_);
    std::size_t choice = 0;
    while (choice + 1 < warm_up_shares.size() &&
           slices_in_share(warm_up_shares[choice], slices_.size()) < needed) {
        ++choice;
    }
    return choice;
}

/// An average of replications has the autocorrelation of a single one, which shows how long the
/// model remembers its state. If that memory decays exponentially, the tolerated correlation is
/// reached when a run lasts about 20 times its time constant. In a shorter run, what is left of the
/// empty start cannot be told from noise.
std::string_view AveragedRun::doubt() const {
    constexpr std::size_t batches = 40;
    constexpr double tolerated = 0.6;
    if (slices_.size() < batches) {
        return "has too few observations to show where its warm-up ends";
    }
    const std::size_t dropped = warm_up_length(slices_);
    if (is_still_drifting(dropped, slices_.size())) {
        return "is still drifting half-way through";
    }
    return batch_correlation(std::span(slices_).subspan(dropped), batches) > tolerated
               ? "changes too slowly to settle within one of them"
               : "";
}

double AveragedRun::initial_bias() const {
    const Slice all = total_of(slices_);
    const Slice kept = total_of(std::span(slices_).subspan(warm_up_length(slices_)));
    return kept.count > 0 ? all.sum / all.count - kept.sum / kept.count : 0;
}

} // namespace strata
