#include <strata/memory/translation/walker.hpp>

#include <utility>

namespace strata {

Walker::Walker(LevelId id, const WalkerConfig& config, PageTable& table, Level& memory,
               TickQueue& events)
    : Level(id), config_(config), table_(table), memory_(memory), events_(events),
      caches_(table.config().levels + 2) {
    for (unsigned level = 2; level <= table.config().levels; ++level) {
        Geometry geometry = config.caches.at(level - 2);
        geometry.line_bits = table.bits_below(level);
        if (geometry.sets > 0) {
            caches_[level] = WalkCache{TagStore(geometry), std::vector<Address>(geometry.lines())};
        }
    }
}

void Walker::report_to(Statistics& statistics) {
    statistics.add("walker.walks", "walks", "page walks", walk_count_);
    statistics.add("walker.reads", "accesses", "page-table entries read", reads_);
    statistics.add("walker.faults", "frames",
                   "frames allocated, to pages or to the page table itself", faults_);
    statistics.add("walker.latency", "cycles", "time that a page walk took", latency_);
}

Tick Walker::access(const Request& request) {
    ++walk_count_;
    const std::uint32_t index = walks_.acquire();
    walks_[index].walk = begin(request);
    advance(index, events_.now());
    return pending;
}

bool Walker::warm(const Request& request) {
    Walk walk = begin(request);
    while (const auto entry = next_step(walk).read) {
        memory_.warm(*entry);
    }
    return false;
}

/// Starts a walk below the lowest level whose page-walk cache hits.
Walker::Walk Walker::begin(const Request& request) {
    Walk walk{request, events_.now(), table_.config().levels};
    for (unsigned level = 2; level <= table_.config().levels; ++level) {
        std::optional<WalkCache>& cache = caches_[level];
        if (!cache) {
            continue;
        }
        const Place place = cache->tags.find(cache->tags.geometry().block_of(request.address));
        if (place.hit()) {
            cache->tags.touch(place);
            walk.level = level - 1;
            if (config_.repeat_cached_level) {
                const std::uint64_t number = request.address >> table_.bits_below(walk.level);
                walk.stale_read =
                    cache->frames[place.line] | table_.offset(number * sizeof(Address));
            }
            break;
        }
    }
    return walk;
}

Walker::Step Walker::next_step(Walk& walk) {
    Request entry = walk.request;
    entry.kind = AccessKind::walk;
    if (const auto stale = std::exchange(walk.stale_read, std::nullopt)) {
        entry.address = *stale;
        return {entry};
    }
    if (walk.level == 0) {
        return {std::nullopt, table_.frame(entry.address, entry.address_space).created};
    }
    const PageTable::Found found = table_.entry(entry.address, entry.address_space, walk.level);
    remember(entry.address, walk.level + 1, found.address - table_.offset(found.address));
    --walk.level;
    entry.address = found.address;
    return {entry, found.created};
}

void Walker::remember(Address address, unsigned level, Address frame) {
    if (std::optional<WalkCache>& cache = caches_[level]) {
        Place place = cache->tags.find(cache->tags.geometry().block_of(address));
        if (!place.hit()) {
            cache->tags.fill(place);
        }
        cache->frames[place.line] = frame;
    }
}

void Walker::advance(std::uint32_t index, Tick at) {
    auto& [walk, next_read] = walks_[index];
    const Step step = next_step(walk);
    faults_ += step.faulted ? 1 : 0;
    at += config_.step_latency + (step.faulted ? config_.fault_latency : 0);
    if (step.read) {
        next_read = *step.read;
        next_read.client = this;
        next_read.tag = index;
        events_.schedule(at, call<&Walker::read>(*this, index));
    } else {
        latency_.add(at - walk.started);
        walk.request.reply(at, id());
        walks_.release(index);
    }
}

void Walker::read(std::uint64_t index) {
    ++reads_;
    if (const Tick ready = memory_.access(walks_[index].next_read); ready != pending) {
        advance(static_cast<std::uint32_t>(index), ready);
    }
}

void Walker::on_reply(std::uint32_t index, Tick ready, LevelId /*source*/) {
    advance(index, ready);
}

} // namespace strata
