/// A timed write-back, write-allocate cache. With pages for lines, it is a TLB.
#pragma once

#include <strata/kernel/event_queue.hpp>
#include <strata/kernel/pool.hpp>
#include <strata/kernel/statistics.hpp>
#include <strata/memory/cache/cache_config.hpp>
#include <strata/memory/level.hpp>
#include <strata/memory/tags/tag_store.hpp>

#include <deque>
#include <utility>

namespace strata {

/// A hit is answered inline and a miss through events. An access that needs an MSHR (miss-status
/// holding register) when none is free, or room in a full queue below, waits at the head of the
/// input queue, and all later accesses wait behind it.
class Cache final : public Level, private Client {
public:
    Cache(LevelId id, const CacheConfig& config, Level& below, TickQueue& events);

    /// `holds_data` is false for a TLB, which never writes back.
    void report_to(Statistics& statistics, bool holds_data);

    /// Registers a cache that lies directly above this one.
    void add_above(Cache& above);

    /// `listener` is called for each line that is fetched on demand, with the request that missed.
    void listen(std::function<void(const Request&)> listener) { listener_ = std::move(listener); }

    /// Invalidates an aligned range of whole lines, and writes nothing back.
    void discard(Address address, std::uint64_t bytes);

    /// The prefetches so far were not counted, so their lines will not count as useful either.
    void end_warm_up();

    const std::string& name() const { return config_.name; }
    const Geometry& geometry() const { return tags_.geometry(); }

    Tick access(const Request& request) override {
        if (queued_ == 0) [[likely]] {
            const Place place = find(request);
            if (place.hit()) [[likely]] {
                return hit(place, request);
            }
        }
        if (config_.perfect) [[unlikely]] {
            return perfect_hit(request);
        }
        if (queued_ > 0 || !try_miss(request)) {
            enqueue(request);
        }
        return pending;
    }

    /// A fast path of `access`, for a plain hit on the MRU (most recently used) line of a set,
    /// which is what a core mostly asks of its L1. For any other access it does nothing, and
    /// returns `pending`.
    Tick hit_newest(Address address, bool write) {
        const Place place = tags_.find_newest(geometry().block_of(address));
        if (!place.hit() || queued_ > 0 || has_hit_hooks_) [[unlikely]] {
            return pending;
        }
        ++hits_;
        if (write) {
            dirty_[place.line] = 1;
        }
        return time_hit(place, write);
    }

    /// The same fast path for `warm`. Returns whether the access was such a hit.
    bool warm_newest(Address address, bool write) {
        const Place place = tags_.find_newest(geometry().block_of(address));
        if (!place.hit() || has_hit_hooks_) [[unlikely]] {
            return false;
        }
        dirty_[place.line] |= write ? 1 : 0;
        return true;
    }

    /// These two are for a first-level TLB, whose hits take no time, need no cache port and bypass
    /// the queue. The core's `Port` searches the tags itself, and calls `access` only after a miss.
    TagStore& tags() { return tags_; }
    void count_hit() { ++hits_; }

    bool warm(const Request& request) override {
        if (const Place place = find(request); place.hit() && !has_hit_hooks_) [[likely]] {
            use(place, request);
            return false;
        }
        return warm_in_general(Request(request));
    }

    bool has_room() const override { return has_room_beside(0); }

    /// As `has_room`, when `others` more requests have been promised a place in the queue.
    bool has_room_beside(std::size_t others) const {
        std::size_t waiting = queued_ + others;
        if (has_backlog()) {
            waiting += (port_cycle_ - events_.now() - 1) * config_.ports + ports_taken_;
        }
        return waiting < config_.queue;
    }

    /// Whether accesses are waiting for a port. If so, the queue gains room as time passes, with no
    /// kernel event.
    bool has_backlog() const { return port_cycle_ > events_.now(); }

private:
    /// A request that waits in an MSHR.
    struct MshrTarget {
        Client* client;
        std::uint32_t tag;
        Tick earliest; // the end of the request's own look-up
    };
    struct Mshr {
        Request request;
        std::vector<MshrTarget> targets;
        LevelId source = 0;
        bool dirty = false;
        bool prefetched = false; // this cache's prefetch, which no demand has merged with yet
    };
    /// The blocks of the MSHRs in use lie together in one array, so that searching them is quick.
    struct MshrTag {
        Block block;
        std::uint32_t index;
    };

    Place find(const Request& request) const {
        return tags_.find(geometry().block_of(request.address));
    }

    /// Reserves the next free port, and returns the cycle in which the look-up ends.
    Tick look_up() {
        const Tick now = events_.now();
        ports_taken_ = port_cycle_ < now ? 0 : ports_taken_;
        port_cycle_ = std::max(port_cycle_, now);
        const Tick start = port_cycle_;
        const bool full = ++ports_taken_ == config_.ports;
        port_cycle_ += full ? 1 : 0;
        ports_taken_ = full ? 0 : ports_taken_;
        return start + config_.latency;
    }

    void use(const Place& place, const Request& request) {
        const bool write = is_write(request.kind);
        if (write) {
            dirty_[place.line] = 1;
        }
        if (!write || config_.write_hits_refresh) {
            tags_.touch(place, request.pc(), request.kind);
        }
    }

    Tick hit(const Place& place, const Request& request) {
        if (has_hit_hooks_) [[unlikely]] {
            return hit_with_hooks(Place(place), request);
        }
        ++hits_;
        return answer(place, request);
    }

    Tick answer(const Place& place, const Request& request) {
        use(place, request);
        return time_hit(place, is_write(request.kind));
    }

    Tick time_hit(const Place& place, bool write) {
        return config_.reads_share_lookups && !write ? share_look_up(place) : look_up();
    }

    /// A read merges with an earlier read of the same line that still waits for its port. It also
    /// shares the answer of a read that is under way, if that answer is far enough off.
    Tick share_look_up(const Place& place) {
        constexpr Tick quickest_answer = 3;
        Tick& latest = read_ready_[place.line];
        const Tick now = events_.now();
        if (latest > now && latest >= now + config_.latency) {
            return latest;
        }
        const Tick earlier = std::exchange(latest, look_up());
        return earlier >= now + quickest_answer ? earlier : latest;
    }

    Tick perfect_hit(const Request& request);
    void enqueue(const Request& request);
    bool try_miss(const Request& request);
    Tick hit_with_hooks(const Place& place, const Request& request);
    std::uint32_t allocate_mshr(const Request& request, Tick looked_up);
    const MshrTag* find_mshr(Block block) const;
    bool exclusive() const { return config_.inclusion == Inclusion::exclusive; }
    bool release_if_exclusive(const Place& place);
    bool warm_in_general(const Request& request);
    void train_prefetcher(const Request& request, bool hit, bool first_use);
    void prefetch(const Request& request);
    std::optional<Request> install(const Request& request, bool dirty, bool prefetched = false);
    bool back_invalidate(Address address, std::uint64_t bytes, bool counted);
    void send(std::uint64_t index);
    void on_reply(std::uint32_t index, Tick ready, LevelId source) override;
    void on_dirty(std::uint32_t index) override { mshrs_[index].dirty = true; }
    void fill(std::uint64_t index);
    void retry();
    void serve_queue();

    CacheConfig config_;
    Level& below_;
    TickQueue& events_;
    TagStore tags_;
    std::vector<std::uint8_t> dirty_;
    /// When each line's latest read is answered; empty unless reads share look-ups.
    std::vector<Tick> read_ready_;
    Pool<Mshr> mshrs_;
    std::vector<MshrTag> mshr_tags_;
    std::deque<Request> queue_;
    std::size_t queued_ = 0;
    Tick port_cycle_ = 0; // the first cycle with a free port
    std::uint32_t ports_taken_ = 0;
    bool retry_scheduled_ = false;

    std::function<void(const Request&)> listener_;
    std::vector<Cache*> above_;
    bool below_is_exclusive_ = false;
    bool has_hit_hooks_; // a prefetcher or an exclusive policy has to act on each hit
    bool warming_ = false;
    std::unique_ptr<Prefetcher> prefetcher_;
    enum class Prefetched : std::uint8_t { no, unused, unused_from_warm_up };
    std::vector<Prefetched> prefetched_; // for each line; only with a prefetcher

    Counter hits_ = 0;
    Counter misses_ = 0;
    Counter merged_misses_ = 0;
    Counter line_fetches_ = 0;
    Counter evictions_ = 0;
    Counter writebacks_ = 0;
    Counter back_invalidations_ = 0;
    Counter prefetches_ = 0;
    Counter useful_prefetches_ = 0;
    Counter late_prefetches_ = 0;
    Counter demand_fetches_ = 0; // lines fetched on demand, which no prefetch covered
};

} // namespace strata
