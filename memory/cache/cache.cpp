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
      answered_(config.reads_share_lookups ? config.geometry.lines() : 0),
      watches_hits_(config.prefetcher || exclusive()),
      prefetcher_(config.prefetcher ? config.prefetcher(config.prefetch_shape()) : nullptr),
      unused_prefetch_(prefetcher_ ? config.geometry.lines() : 0) {}

void Cache::add_above(Cache& above) {
    above_.push_back(&above);
    above.below_is_exclusive_ = exclusive();
}

void Cache::report_to(Statistics& statistics, bool holds_data) {
    const std::string& name = config_.name;
    statistics.add_sum(name + ".accesses", "accesses", "look-ups of every kind",
                       {&hits_, &miss_count_});
    statistics.add(name + ".hits", "accesses", "look-ups that found the line", hits_);
    statistics.add(name + ".misses", "accesses", "look-ups that did not, merged ones included",
                   miss_count_);
    statistics.add(name + ".hit_rate", "ratio", "hits over accesses",
                   [this] { return ratio(hits_, hits_ + miss_count_); });
    statistics.add(name + ".merged_misses", "accesses", "misses to a line already on its way",
                   merged_misses_);
    statistics.add(name + ".line_fetches", "lines", "lines requested from the level below",
                   line_fetches_);
    statistics.add(name + ".evictions", "lines", "lines replaced", evictions_);
    if (holds_data) {
        statistics.add(name + ".writebacks", "lines", "dirty lines sent down", writebacks_);
        statistics.add(name + ".back_invalidations", "lines",
                       "lines lost to an inclusive level below", back_invalidations_);
    }
    if (prefetcher_) {
        report_prefetches(statistics, name, prefetches_, useful_prefetches_, uncovered_);
        statistics.add(name + ".late_prefetches", "lines",
                       "useful ones that were asked for before they had arrived", late_prefetches_);
        statistics.add(name + ".prefetch_lateness", "ratio", "late prefetches over useful ones",
                       [this] { return ratio(late_prefetches_, useful_prefetches_); });
    }
}

Tick Cache::perfect_hit(const Request& request) {
    Place place = find(request);
    tags_.fill(place, request.instruction, request.kind);
    dirty_[place.line] = 0;
    return hit(place, request);
}

void Cache::enqueue(const Request& request) {
    queue_.push_back(request);
    ++queued_;
}

Tick Cache::watched_hit(const Place& place, const Request& request) {
    hits_ += exclusive() && is_victim(request.kind) ? 0 : 1;
    const Tick ready = answer(place, request);
    if (is_victim(request.kind)) {
        return ready;
    }
    const bool first_use = prefetcher_ && std::exchange(unused_prefetch_[place.line], 0) != 0;
    useful_prefetches_ += first_use ? 1 : 0;
    if (give_up(place) && request.client != nullptr) {
        request.client->on_dirty(request.tag);
    }
    train_prefetcher(request, true, first_use);
    return ready;
}

/// An exclusive level loses the line that it answers with. Returns whether that was dirty.
bool Cache::give_up(const Place& place) {
    if (!exclusive()) {
        return false;
    }
    tags_.invalidate(place);
    return std::exchange(dirty_[place.line], 0) != 0;
}

const Cache::Outstanding* Cache::outstanding_for(Block block) const {
    // From the back, since a miss mostly merges with a recent one.
    for (const Outstanding* each = outstanding_.data() + outstanding_.size();
         each != outstanding_.data();) {
        if ((--each)->block == block) {
            return each;
        }
    }
    return nullptr;
}

bool Cache::try_miss(const Request& request) {
    const Outstanding* found = outstanding_for(geometry().block_of(request.address));
    const bool victim = is_victim(request.kind);
    if (found == nullptr && !victim) {
        if (outstanding_.size() == config_.miss_status) {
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
    miss_count_ += counted;
    const Tick looked_up = look_up();
    if (found == nullptr && victim) {
        if (const auto next = install(request, is_write(request.kind))) {
            below_.access(*next);
        }
        return true;
    }
    merged_misses_ += found == nullptr ? 0 : counted;
    uncovered_ += found == nullptr ? 1 : 0;
    const bool merged = found != nullptr;
    if (listener_ && !merged && request.kind != AccessKind::prefetch) [[unlikely]] {
        listener_(request);
    }
    MissStatus& miss = misses_[merged ? found->miss : request_line(request, looked_up)];
    miss.dirty |= is_write(request.kind);
    if (request.client != nullptr) {
        miss.waiters.push_back({request.client, request.tag, looked_up});
    }
    if (prefetcher_ && !victim) {
        const bool late = std::exchange(miss.prefetched, false);
        useful_prefetches_ += late ? 1 : 0;
        late_prefetches_ += late ? 1 : 0;
        train_prefetcher(request, merged, late);
    }
    return true;
}

/// Takes a miss-status register, and returns its number.
std::uint32_t Cache::request_line(const Request& request, Tick looked_up) {
    const std::uint32_t index = misses_.acquire();
    MissStatus& miss = misses_[index];
    miss.request = request;
    miss.dirty = miss.prefetched = false;
    ++line_fetches_;
    outstanding_.push_back({geometry().block_of(request.address), index});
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
    for (const Address target : prefetcher_->targets_for(
             {request.address, request.instruction, request.kind, hit, first_use})) {
        // The frame next to this one holds some other page altogether.
        if (config_.page_bits == 0 || (target ^ request.address) >> config_.page_bits == 0) {
            wanted.address = target;
            prefetch(wanted);
        }
    }
}

/// A prefetch never waits: it is dropped if it would have to.
void Cache::prefetch(const Request& request) {
    const Place place = find(request);
    if (place.hit()) {
        return;
    }
    if (warming_) {
        if (const auto victim = install(request, below_.warm(request), true)) {
            below_.warm(*victim);
        }
    } else if (outstanding_for(place.block) == nullptr &&
               outstanding_.size() < config_.miss_status && below_.has_room()) {
        ++prefetches_;
        misses_[request_line(request, look_up())].prefetched = true;
    }
}

[[gnu::flatten]] bool Cache::warm_in_general(const Request& request) {
    if (config_.perfect) [[unlikely]] {
        return false;
    }
    const auto counts = std::pair(evictions_, writebacks_);
    const bool victim = is_victim(request.kind);
    if (!watches_hits_) [[likely]] { // then `warm` has seen it miss, which spares a look-up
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
        first_use = prefetcher_ && !victim && std::exchange(unused_prefetch_[place.line], 0) != 0;
        dirty = !victim && give_up(place);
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

/// Returns what the victim needs sent down, if anything.
std::optional<Request> Cache::install(const Request& request, bool dirty, bool prefetched) {
    Place place = find(request);
    if (place.hit()) [[unlikely]] { // warming brought the line in while it was on its way
        dirty_[place.line] |= dirty ? 1 : 0;
        return std::nullopt;
    }
    const auto evicted = tags_.fill(place, request.instruction, request.kind);
    bool was_dirty = std::exchange(dirty_[place.line], dirty ? 1 : 0) != 0;
    if (prefetcher_) {
        unused_prefetch_[place.line] = prefetched ? 1 : 0;
    }
    if (!evicted) {
        return std::nullopt;
    }
    ++evictions_;
    const Address address = geometry().address_of(*evicted);
    if (config_.inclusion == Inclusion::inclusive) {
        was_dirty |= remove_copies_above(address, geometry().line_bytes(), !warming_);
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

/// Returns whether any of them was dirty.
bool Cache::remove_copies_above(Address address, std::uint64_t bytes, bool counted) {
    bool dirty = false;
    for (Cache* above : above_) {
        for (std::uint64_t offset = 0; offset < bytes; offset += above->geometry().line_bytes()) {
            if (const Place place = above->find({address + offset}); place.hit()) {
                above->tags_.invalidate(place);
                above->back_invalidations_ += counted ? 1 : 0;
                dirty |= std::exchange(above->dirty_[place.line], 0) != 0;
            }
        }
        dirty |= above->remove_copies_above(address, bytes, counted);
    }
    return dirty;
}

void Cache::discard(Address address, std::uint64_t bytes) {
    const Geometry& shape = geometry();
    // Whichever are fewer are gone through: the lines of the range, or those of the cache.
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

void Cache::send(std::uint64_t miss) {
    Request request = fetch_for(misses_[miss].request);
    request.client = this;
    request.tag = static_cast<std::uint32_t>(miss);
    if (const Tick ready = below_.access(request); ready != pending) {
        on_reply(request.tag, ready, below_.id());
    }
}

void Cache::on_reply(std::uint32_t miss, Tick ready, LevelId source) {
    misses_[miss].source = source;
    events_.schedule(ready + config_.fill_latency, call<&Cache::fill>(*this, miss));
}

void Cache::fill(std::uint64_t miss) {
    MissStatus& status = misses_[miss];
    if (exclusive() && !status.waiters.empty()) {
        if (status.dirty) {
            status.waiters[0].client->on_dirty(status.waiters[0].tag);
        }
    } else if (const auto victim = install(status.request, status.dirty, status.prefetched)) {
        below_.access(*victim);
    }
    for (const Waiter& waiter : status.waiters) {
        waiter.client->on_reply(waiter.tag, std::max(events_.now(), waiter.earliest),
                                status.source);
    }
    status.waiters.clear();
    misses_.release(miss);
    *std::find_if(outstanding_.begin(), outstanding_.end(), [&](const Outstanding& other) {
        return other.miss == miss;
    }) = outstanding_.back();
    outstanding_.pop_back();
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
