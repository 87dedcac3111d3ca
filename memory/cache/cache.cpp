#include <strata/memory/cache/cache.hpp>

#include <algorithm>
#include <utility>

namespace strata {
namespace {

Request fetch_for(Request request) {
    request.kind = request.kind == AccessKind::store ? AccessKind::ownership : request.kind;
    return request;
}

} // namespace

Cache::Cache(LevelId id, const CacheConfig& config, Level& below, TickQueue& events)
    : Level(id), config_(config), below_(below), events_(events),
      tags_(config.geometry, config.replacement), dirty_(config.geometry.lines()),
      read_ready_(config.reads_share_lookups ? config.geometry.lines() : 0),
      has_hit_hooks_(config.prefetcher || exclusive()),
      prefetcher_(config.prefetcher ? config.prefetcher(config.prefetch_shape()) : nullptr),
      prefetched_(prefetcher_ ? config.geometry.lines() : 0) {}

void Cache::add_above(Cache& above) {
    above_.push_back(&above);
    above.below_is_exclusive_ = exclusive();
}

void Cache::report_to(Statistics& statistics, bool holds_data) {
    const std::string& name = config_.name;
    statistics.add_sum(name + ".accesses", "accesses", "look-ups of every kind",
                       {&hits_, &misses_});
    statistics.add(name + ".hits", "accesses", "look-ups that found the line", hits_);
    statistics.add(name + ".misses", "accesses",
                   "look-ups that missed, including those merged into an MSHR", misses_);
    statistics.add_ratio(name + ".hit_rate", "ratio", "hits over accesses",
                         [this] { return Ratio::of(hits_, hits_ + misses_); });
    statistics.add(name + ".merged_misses", "accesses",
                   "misses merged into an MSHR that was already fetching the line", merged_misses_);
    statistics.add(name + ".line_fetches", "lines", "lines requested from the level below",
                   line_fetches_);
    statistics.add(name + ".evictions", "lines", "lines replaced", evictions_);
    if (holds_data) {
        statistics.add(name + ".writebacks", "lines", "dirty lines written back to the level below",
                       writebacks_);
        statistics.add(name + ".back_invalidations", "lines",
                       "lines invalidated because an inclusive level below evicted them",
                       back_invalidations_);
    }
    if (prefetcher_) {
        report_prefetches(statistics, name, prefetches_, useful_prefetches_, demand_fetches_);
        statistics.add(name + ".late_prefetches", "lines",
                       "useful prefetches that a demand access needed before they arrived",
                       late_prefetches_);
        statistics.add_ratio(name + ".prefetch_lateness", "ratio",
                             "late prefetches over useful prefetches",
                             [this] { return Ratio::of(late_prefetches_, useful_prefetches_); });
    }
}

void Cache::end_warm_up() {
    std::ranges::replace(prefetched_, Prefetched::unused, Prefetched::unused_from_warm_up);
}

Tick Cache::perfect_hit(const Request& request) {
    Place place = find(request);
    tags_.fill(place, request.pc(), request.kind);
    dirty_[place.line] = 0;
    return hit(place, request);
}

void Cache::enqueue(const Request& request) {
    queue_.push_back(request);
    ++queued_;
}

Tick Cache::hit_with_hooks(const Place& place, const Request& request) {
    hits_ += exclusive() && is_victim(request.kind) ? 0 : 1;
    const Tick ready = answer(place, request);
    if (is_victim(request.kind)) {
        return ready;
    }
    const Prefetched state =
        prefetcher_ ? std::exchange(prefetched_[place.line], Prefetched::no) : Prefetched::no;
    const bool first_use = state != Prefetched::no;
    useful_prefetches_ += state == Prefetched::unused ? 1 : 0;
    if (release_if_exclusive(place) && request.client != nullptr) {
        request.client->on_dirty(request.tag);
    }
    train_prefetcher(request, true, first_use);
    return ready;
}

/// An exclusive level invalidates the line that it answers with. Returns whether that line was
/// dirty.
bool Cache::release_if_exclusive(const Place& place) {
    if (!exclusive()) {
        return false;
    }
    tags_.invalidate(place);
    return std::exchange(dirty_[place.line], 0) != 0;
}

const Cache::MshrTag* Cache::find_mshr(Block block) const {
    // The search runs from the back, since a miss mostly merges with a recent one.
    for (const MshrTag* each = mshr_tags_.data() + mshr_tags_.size(); each != mshr_tags_.data();) {
        if ((--each)->block == block) {
            return each;
        }
    }
    return nullptr;
}

bool Cache::try_miss(const Request& request) {
    const MshrTag* found = find_mshr(geometry().block_of(request.address));
    const bool victim = is_victim(request.kind);
    if (found == nullptr && !victim) {
        if (mshr_tags_.size() == config_.mshrs()) {
            return false; // the next fill serves the queue
        }
        if (!below_.has_room()) {
            if (!std::exchange(retry_scheduled_, true)) {
                events_.schedule(events_.now() + 1, call<&Cache::retry>(*this));
            }
            return false;
        }
    }
    const Counter counted = victim && exclusive() ? 0 : 1;
    misses_ += counted;
    const Tick looked_up = look_up();
    if (found == nullptr && victim) {
        if (const auto next = install(request, is_write(request.kind))) {
            below_.access(*next);
        }
        return true;
    }
    merged_misses_ += found == nullptr ? 0 : counted;
    demand_fetches_ += found == nullptr ? 1 : 0;
    const bool merged = found != nullptr;
    if (listener_ && !merged && request.kind != AccessKind::prefetch) [[unlikely]] {
        listener_(request);
    }
    Mshr& mshr = mshrs_[merged ? found->index : allocate_mshr(request, looked_up)];
    mshr.dirty |= is_write(request.kind);
    if (request.client != nullptr) {
        mshr.targets.push_back({request.client, request.tag, looked_up});
    }
    if (prefetcher_ && !victim) {
        const bool late = std::exchange(mshr.prefetched, false);
        useful_prefetches_ += late ? 1 : 0;
        late_prefetches_ += late ? 1 : 0;
        train_prefetcher(request, merged, late);
    }
    return true;
}

/// Allocates an MSHR, schedules the request to the level below, and returns the MSHR's index.
std::uint32_t Cache::allocate_mshr(const Request& request, Tick looked_up) {
    const std::uint32_t index = mshrs_.acquire();
    Mshr& mshr = mshrs_[index];
    mshr.request = request;
    mshr.dirty = mshr.prefetched = false;
    ++line_fetches_;
    mshr_tags_.push_back({geometry().block_of(request.address), index});
    events_.schedule(looked_up, call<&Cache::send>(*this, index));
    return index;
}

void Cache::train_prefetcher(const Request& request, bool hit, bool first_use) {
    if (!prefetcher_) {
        return;
    }
    Request wanted = request;
    wanted.kind = AccessKind::prefetch;
    wanted.client = nullptr;
    for (const Address target :
         prefetcher_->targets_for({request.address, request.pc(), request.kind, hit, first_use})) {
        // A prefetch stays in its page, since the next physical frame holds an unrelated page.
        if (config_.page_bits == 0 || (target ^ request.address) >> config_.page_bits == 0) {
            wanted.address = target;
            prefetch(wanted);
        }
    }
}

/// A prefetch never waits: it is dropped if no MSHR is free or the queue below is full.
void Cache::prefetch(const Request& request) {
    const Place place = find(request);
    if (place.hit() || config_.perfect) {
        return;
    }
    if (warming_) {
        if (const auto victim = install(request, below_.warm(request), true)) {
            below_.warm(*victim);
        }
    } else if (find_mshr(place.block) == nullptr && mshr_tags_.size() < config_.mshrs() &&
               below_.has_room()) {
        ++prefetches_;
        mshrs_[allocate_mshr(request, look_up())].prefetched = true;
    }
}

[[gnu::flatten]] bool Cache::warm_in_general(const Request& request) {
    if (config_.perfect) [[unlikely]] {
        return false;
    }
    const auto counts = std::pair(evictions_, writebacks_);
    const bool victim = is_victim(request.kind);
    if (!has_hit_hooks_) [[likely]] { // `warm` has seen the miss, so no look-up is needed
        warming_ = true;
        const bool dirty = !victim && below_.warm(fetch_for(request));
        if (const auto next = install(request, dirty || is_write(request.kind))) {
            below_.warm(*next);
        }
        warming_ = false;
        std::tie(evictions_, writebacks_) = counts;
        return false;
    }
    const Place place = find(request);
    bool dirty = false;
    bool first_use = false;
    warming_ = true;
    if (place.hit()) {
        use(place, request);
        first_use = prefetcher_ && !victim &&
                    std::exchange(prefetched_[place.line], Prefetched::no) != Prefetched::no;
        dirty = !victim && release_if_exclusive(place);
    } else {
        dirty = !victim && below_.warm(fetch_for(request));
        if (victim || !exclusive()) {
            if (const auto next =
                    install(request, std::exchange(dirty, false) || is_write(request.kind))) {
                below_.warm(*next);
            }
        }
    }
    if (!victim) {
        train_prefetcher(request, place.hit(), first_use);
    }
    warming_ = false;
    std::tie(evictions_, writebacks_) = counts;
    return dirty;
}

/// Fills a line. Returns the write-back or eviction that has to be sent down for its victim, if
/// any.
std::optional<Request> Cache::install(const Request& request, bool dirty, bool prefetched) {
    Place place = find(request);
    if (place.hit()) [[unlikely]] { // warming brought the line in while it was on its way
        dirty_[place.line] |= dirty ? 1 : 0;
        return std::nullopt;
    }
    const auto evicted = tags_.fill(place, request.pc(), request.kind);
    bool was_dirty = std::exchange(dirty_[place.line], dirty ? 1 : 0) != 0;
    if (prefetcher_) {
        prefetched_[place.line] = prefetched ? Prefetched::unused : Prefetched::no;
    }
    if (!evicted) {
        return std::nullopt;
    }
    ++evictions_;
    const Address address = geometry().address_of(*evicted);
    if (config_.inclusion == Inclusion::inclusive) {
        was_dirty |= back_invalidate(address, geometry().line_bytes(), !warming_);
    }
    if (!was_dirty && !below_is_exclusive_) {
        return std::nullopt;
    }
    writebacks_ += was_dirty ? 1 : 0;
    return Request{.address = address,
                   .kind = was_dirty ? AccessKind::write_back : AccessKind::eviction,
                   .core = request.core,
                   .address_space = request.address_space};
}

/// Back-invalidates a range in all the caches above. Returns whether any copy was dirty.
bool Cache::back_invalidate(Address address, std::uint64_t bytes, bool counted) {
    bool dirty = false;
    for (Cache* above : above_) {
        for (std::uint64_t offset = 0; offset < bytes; offset += above->geometry().line_bytes()) {
            if (const Place place = above->find({address + offset}); place.hit()) {
                above->tags_.invalidate(place);
                above->back_invalidations_ += counted ? 1 : 0;
                dirty |= std::exchange(above->dirty_[place.line], 0) != 0;
            }
        }
        dirty |= above->back_invalidate(address, bytes, counted);
    }
    return dirty;
}

void Cache::discard(Address address, std::uint64_t bytes) {
    const Geometry& shape = geometry();
    // The loop covers the lines of the range or the lines of the cache, whichever are fewer.
    const bool by_address = bytes <= shape.bytes();
    const std::uint64_t lines = std::min(bytes, shape.bytes()) >> shape.line_bits;
    for (std::uint32_t line = 0; line < lines; ++line) {
        const Place place = by_address ? find({address + line * shape.line_bytes()})
                                       : tags_.at(line / shape.ways, line % shape.ways);
        if (place.hit() && shape.address_of(place.block) - address < bytes) {
            tags_.invalidate(place);
            dirty_[place.line] = 0;
        }
    }
}

void Cache::send(std::uint64_t index) {
    Request request = fetch_for(mshrs_[index].request);
    request.client = this;
    request.tag = static_cast<std::uint32_t>(index);
    if (const Tick ready = below_.access(request); ready != pending) {
        on_reply(request.tag, ready, below_.id());
    }
}

void Cache::on_reply(std::uint32_t index, Tick ready, LevelId source) {
    mshrs_[index].source = source;
    events_.schedule(ready + config_.fill_latency, call<&Cache::fill>(*this, index));
}

void Cache::fill(std::uint64_t index) {
    Mshr& mshr = mshrs_[index];
    if (exclusive() && !mshr.targets.empty()) {
        if (mshr.dirty) {
            mshr.targets[0].client->on_dirty(mshr.targets[0].tag);
        }
    } else if (const auto victim = install(mshr.request, mshr.dirty, mshr.prefetched)) {
        below_.access(*victim);
    }
    for (const MshrTarget& target : mshr.targets) {
        target.client->on_reply(target.tag, std::max(events_.now(), target.earliest), mshr.source);
    }
    mshr.targets.clear();
    mshrs_.release(index);
    *std::find_if(mshr_tags_.begin(), mshr_tags_.end(),
                  [&](const MshrTag& other) { return other.index == index; }) = mshr_tags_.back();
    mshr_tags_.pop_back();
    serve_queue();
}

void Cache::retry() {
    retry_scheduled_ = false;
    serve_queue();
}

void Cache::serve_queue() {
    for (; queued_ > 0; --queued_, queue_.pop_front()) {
        const Request& request = queue_.front();
        if (const Place place = find(request); place.hit()) {
            request.reply(hit(place, request), id());
        } else if (!try_miss(request)) {
            return;
        }
    }
}

} // namespace strata
