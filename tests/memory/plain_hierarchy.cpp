#include "memory/plain_hierarchy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

namespace strata::test {

std::string PlainCache::settings() const {
    return fmt::format(" {0}.size={1} {0}.ways={2} {0}.line={3} {0}.sub_block={4} {0}.latency={5} "
                       "{0}.replacement={6} {0}.write={7} {0}.write_allocate={8} {0}.inclusion={9}",
                       name, sets * ways * line, ways, line, sub_block, latency, policy, write,
                       allocate, inclusion);
}

PlainHierarchy::PlainHierarchy(const std::vector<PlainCache>& caches, unsigned memory_latency)
    : memory_latency_(memory_latency) {
    for (const PlainCache& cache : caches) {
        levels_.push_back({cache, std::vector<Set>(cache.sets, {std::vector<Line>(cache.ways)})});
    }
}

PlainHierarchy::Line* PlainHierarchy::Level::find(Address address) {
    for (Line& each : set_of(address).lines) {
        if (each.present && each.start == address - address % line) {
            return &each;
        }
    }
    return nullptr;
}

unsigned PlainHierarchy::Level::victim(Set& set) const {
    std::vector<Line>& lines = set.lines;
    const auto least = [&](auto key) {
        return static_cast<unsigned>(std::ranges::min_element(lines, {}, key) - lines.begin());
    };
    if (const unsigned way = least(&Line::present); !lines[way].present) {
        return way;
    }
    if (policy == "clock") {
        while (std::exchange(lines[set.hand % ways].second_chance, false)) {
            ++set.hand;
        }
        return set.hand++ % ways;
    }
    if (policy == "srrip") {
        while (std::ranges::max(lines, {}, &Line::interval).interval < 3) {
            std::ranges::for_each(lines, [](Line& each) { ++each.interval; });
        }
        return least([](const Line& each) { return each.interval != 3; });
    }
    if (policy == "plru") {
        // At each split, go to the half that does not hold the latest use.
        unsigned first = 0;
        for (unsigned half = std::bit_ceil(ways) / 2; half > 0; half /= 2) {
            const auto latest = std::ranges::max_element(
                lines.begin() + first, lines.begin() + std::min(first + 2 * half, ways), {},
                &Line::used);
            first += latest < lines.begin() + first + half && first + half < ways ? half : 0;
        }
        return first;
    }
    if (policy == "lfu") {
        return least([](const Line& each) { return std::pair(each.uses, each.used); });
    }
    return least(policy == "fifo" ? &Line::filled : &Line::used);
}

bool PlainHierarchy::is_exclusive(std::size_t level) const {
    return level < levels_.size() && levels_[level].inclusion == "exclusive";
}

std::uint64_t& PlainHierarchy::count(std::size_t level, const std::string& what) {
    return counts[(level < levels_.size() ? levels_[level].name : "memory") + "." + what];
}

void PlainHierarchy::apply(const Reference& reference) {
    const auto [address, size, kind] = reference;
    if (kind == ReferenceKind::copy_back || kind == ReferenceKind::invalidate) {
        for (std::size_t level = 0; level < levels_.size(); ++level) {
            Line* line = levels_[level].find(address);
            if (line != nullptr && kind == ReferenceKind::invalidate) {
                *line = {};
            } else if (line != nullptr) {
                const Line before = *line;
                line->dirty.clear();
                write_back(level, before);
            }
        }
        return;
    }
    if (kind != ReferenceKind::write) {
        access(kind == ReferenceKind::fetch ? 0 : 1, false, address, std::max(size, 1U), true);
    }
    if (kind == ReferenceKind::write || kind == ReferenceKind::modify) {
        access(1, true, address, std::max(size, 1U), true);
    }
}

bool PlainHierarchy::send(std::size_t level, bool write, Address address, unsigned size,
                          bool awaited) {
    count(level, write ? "bytes_written" : "bytes_read") += size;
    return access(below(level), write, address, size, awaited);
}

bool PlainHierarchy::access(std::size_t level, bool write, Address address, unsigned size,
                            bool awaited) {
    if (level == levels_.size()) {
        ++count(level, write ? "writes" : "reads");
        counts["counting.total_time"] += awaited ? memory_latency_ : 0;
        return false;
    }
    const unsigned line = levels_[level].line;
    const unsigned piece = std::min(size, static_cast<unsigned>(line - address % line));
    counts["counting.total_time"] += awaited ? levels_[level].latency : 0;
    const bool dirty = access_line(level, write, address, piece, awaited);
    return piece == size ? dirty : access(level, write, address + piece, size - piece, awaited);
}

bool PlainHierarchy::access_line(std::size_t level, bool write, Address address, unsigned size,
                                 bool awaited) {
    Level& cache = levels_[level];
    std::set<Address> wanted;
    for (Address byte = address; byte != address + size; ++byte) {
        wanted.insert(byte - byte % cache.sub_block);
    }
    const auto span = static_cast<unsigned>(wanted.size() * cache.sub_block);
    Line* line = cache.find(address);
    const bool hit = line != nullptr && std::ranges::includes(line->valid, wanted);
    const bool allocates = !is_exclusive(level) && (!write || cache.allocate == "true" ||
                                                    (cache.allocate == "whole" && span == size));
    ++count(level, "accesses");
    count(level, "misses") += hit ? 0 : 1;
    count(level, "write_misses") += write && !hit ? 1 : 0;
    if (line == nullptr && !allocates) {
        return write ? send(level, true, address, size, false)
                     : send(level, false, *wanted.begin(), span, awaited);
    }
    if (line != nullptr) {
        line->touch(++clock_);
    }
    const bool came_dirty = !hit && allocates && (!write || span != size) &&
                            send(level, false, *wanted.begin(), span, awaited);
    const Line victim = cache.find(address) == nullptr ? replace(level, address) : Line{};
    line = cache.find(address);
    line->valid.insert(wanted.begin(), wanted.end());
    if (came_dirty || (write && cache.write == "back")) {
        line->dirty.insert(wanted.begin(), wanted.end());
    }
    if (is_exclusive(level) && !write) {
        return !std::exchange(*line, {}).dirty.empty();
    }
    if (write && cache.write == "through") {
        send(level, true, address, size, false);
    }
    dispose(level, victim);
    return false;
}

PlainHierarchy::Line PlainHierarchy::replace(std::size_t level, Address address) {
    Level& cache = levels_[level];
    Set& set = cache.set_of(address);
    ++clock_;
    Line victim =
        std::exchange(set.lines[cache.victim(set)],
                      {true, address - address % cache.line, {}, {}, clock_, clock_, 1, 2, true});
    count(level, "evictions") += victim.present ? 1 : 0;
    for (std::size_t above = 0; victim.present && cache.inclusion == "inclusive" && above < level;
         ++above) {
        for (unsigned offset = 0; offset < cache.line; ++offset) {
            Line* copy = levels_[above].find(victim.start + offset);
            count(above, "back_invalidations") += copy == nullptr ? 0 : 1;
            if (copy != nullptr && !std::exchange(*copy, {}).dirty.empty()) {
                for (unsigned part = 0; part < cache.line; part += cache.sub_block) {
                    victim.dirty.insert(victim.start + part);
                }
            }
        }
    }
    return victim;
}

void PlainHierarchy::dispose(std::size_t level, const Line& victim) {
    const std::size_t next = below(level);
    if (!victim.present || !is_exclusive(next)) {
        write_back(level, victim);
        return;
    }
    count(level, "writebacks") += victim.dirty.empty() ? 0 : 1;
    count(level, "bytes_written") += levels_[level].line;
    Level& lower = levels_[next];
    if (Line* present = lower.find(victim.start)) {
        present->touch(++clock_);
    }
    const Line displaced =
        lower.find(victim.start) == nullptr ? replace(next, victim.start) : Line{};
    lower.find(victim.start)->valid = {victim.start};
    if (!victim.dirty.empty() && lower.write == "back") {
        lower.find(victim.start)->dirty = {victim.start};
    } else if (!victim.dirty.empty()) {
        send(next, true, victim.start, lower.line, false);
    }
    dispose(next, displaced);
}

void PlainHierarchy::write_back(std::size_t level, const Line& line) {
    const unsigned unit = levels_[level].sub_block;
    count(level, "writebacks") += line.dirty.empty() ? 0 : 1;
    unsigned run = 0;
    for (auto part = line.dirty.rbegin(); part != line.dirty.rend(); ++part) {
        run += unit;
        if (!line.dirty.contains(*part - unit)) {
            send(level, true, *part, std::exchange(run, 0), false);
        }
    }
}

} // namespace strata::test
