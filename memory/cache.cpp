#include <strata/memory/cache.hpp>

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
      answered_(config.reads_share_lookups ? config.geometry.lines() : 0) {}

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
    }
}

Tick Cache::miss_or_wait(const Request& request) {
    if (queued_ > 0 || !try_miss(request)) {
        queue_.push_back(request);
        ++queued_;
    }
    return pending;
}

bool Cache::try_miss(const Request& request) {
    const Block block = geometry().block_of(request.address);
    auto found = std::find_if(outstanding_.begin(), outstanding_.end(),
                              [&](const Outstanding& other) { return other.block == block; });
    const bool merged = found != outstanding_.end();
    if (!merged && request.kind == AccessKind::write_back) {
        // A write-back brings its own data.
        ++miss_count_;
        look_up();
        if (const auto victim = install(request, true)) {
            below_.access(*victim);
        }
        return true;
    }
    if (!merged && outstanding_.size() == config_.miss_status) {
        return false; // the next fill serves the queue
    }
    if (!merged && !below_.has_room()) {
        if (!std::exchange(retry_scheduled_, true)) {
            events_.schedule(events_.now() + 1, call<&Cache::retry>(*this));
        }
        return false;
    }
    ++miss_count_;
    const Tick looked_up = look_up();
    const std::uint32_t index = merged ? found->miss : misses_.acquire();
    MissStatus& miss = misses_[index];
    if (merged) {
        ++merged_misses_;
    } else {
        ++line_fetches_;
        miss.request = request;
        miss.dirty = false;
        outstanding_.push_back({block, index});
        events_.schedule(looked_up, call<&Cache::send>(*this, index));
    }
    miss.dirty |= is_write(request.kind);
    if (request.client != nullptr) {
        miss.waiters.push_back({request.client, request.tag, looked_up});
    }
    return true;
}

void Cache::warm_miss(const Request& request) {
    if (request.kind != AccessKind::write_back) {
        below_.warm(fetch_for(request));
    }
    const auto counts = std::pair(evictions_, writebacks_);
    if (const auto victim = install(request, is_write(request.kind))) {
        below_.warm(*victim);
    }
    std::tie(evictions_, writebacks_) = counts;
}

/// Returns the write-back that the victim needs, if any.
std::optional<Request> Cache::install(const Request& request, bool dirty) {
    Place place = find(request);
    const auto evicted = tags_.fill(place, request.instruction, request.kind);
    const bool was_dirty = std::exchange(dirty_[place.line], dirty ? 1 : 0) != 0;
    evictions_ += evicted ? 1 : 0;
    if (!evicted || !was_dirty) {
        return std::nullopt;
    }
    ++writebacks_;
    return Request{.address = geometry().address_of(*evicted),
                   .kind = AccessKind::write_back,
                   .core = request.core,
                   .address_space = request.address_space};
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
    if (const auto victim = install(status.request, status.dirty)) {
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
