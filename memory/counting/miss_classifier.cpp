#include <strata/memory/counting/miss_classifier.hpp>

namespace strata {

MissClassifier::MissClassifier(const CacheConfig& config, bool plain_policy)
    : shadow_({1, static_cast<Way>(config.geometry.lines()), config.geometry.line_bits},
              plain_policy ? config.replacement : make_lru),
      valid_(config.geometry.lines()) {}

MissClassifier::Classes MissClassifier::access(Block block, SubBlocks wanted, bool allocates,
                                               bool refreshes, bool missed) {
    Place place = shadow_.find(block);
    const bool has_line = place.hit();
    const bool has_data = has_line && (wanted & ~valid_[place.line]) == 0;
    if (has_line) {
        if (refreshes) {
            shadow_.touch(place);
        }
        valid_[place.line] |= wanted;
    } else if (allocates) {
        shadow_.fill(place);
        valid_[place.line] = wanted;
    }
    if (!missed || has_data) {
        return {MissClass::conflict, MissClass::conflict};
    }
    SubBlocks& touched = touched_[block];
    const SubBlocks before = std::exchange(touched, touched | wanted);
    const MissClass line_class = before == 0 ? MissClass::compulsory : MissClass::capacity;
    return {(wanted & ~before) != 0 ? MissClass::compulsory : MissClass::capacity,
            has_line ? MissClass::conflict : line_class};
}

void MissClassifier::remove(Block block) {
    if (const Place place = shadow_.find(block); place.hit()) {
        shadow_.invalidate(place);
    }
}

void MissClassifier::forget(Block block, SubBlocks sub_blocks) {
    if (const auto found = touched_.find(block); found != touched_.end()) {
        found->second &= ~sub_blocks;
    }
}

void MissClassifier::forget_all() {
    for (const Place& place : shadow_.in_order(0)) {
        shadow_.invalidate(place);
    }
    touched_.clear();
}

} // namespace strata
