/// A counted hierarchy written for clarity alone, from the rules in docs/architecture/caches.md.
#pragma once

#include <strata/traces/records.hpp>

#include <map>
#include <set>
#include <string>

namespace strata::test {

struct PlainCache {
    std::string name;
    unsigned sets = 1;
    unsigned ways = 1;
    unsigned line = 16;
    unsigned sub_block = 16;
    unsigned latency = 1;
    std::string policy = "lru";
    std::string write = "back";
    std::string allocate = "true";
    std::string inclusion = "neither";

    /// As "key=value" words.
    std::string settings() const;
};

/// The first two caches are for instructions and for data; the rest are unified, in order.
class PlainHierarchy {
public:
    PlainHierarchy(const std::vector<PlainCache>& caches, unsigned memory_latency);

    void apply(const Reference& reference);

    /// By the names of Strata's statistics; those that stayed 0 may be missing.
    std::map<std::string, std::uint64_t> counts;

private:
    struct Line {
        bool present = false;
        Address start = 0;
        std::set<Address> valid; // the starts of sub-blocks
        std::set<Address> dirty;
        std::uint64_t filled = 0;
        std::uint64_t used = 0;
        unsigned uses = 0;
        unsigned interval = 0;
        bool second_chance = false;

        void touch(std::uint64_t now) {
            used = now;
            ++uses;
            interval = 0;
            second_chance = true;
        }
    };
    struct Set {
        std::vector<Line> lines;
        unsigned hand = 0;
    };
    struct Level : PlainCache {
        std::vector<Set> content;

        Set& set_of(Address address) { return content[address / line % sets]; }
        Line* find(Address address);
        unsigned victim(Set& set) const;
    };

    static std::size_t below(std::size_t level) { return level < 2 ? 2 : level + 1; }
    bool is_exclusive(std::size_t level) const;
    std::uint64_t& count(std::size_t level, const std::string& what);

    /// These return whether an exclusive level gave up dirty data.
    bool access(std::size_t level, bool write, Address address, unsigned size, bool awaited);
    bool access_line(std::size_t level, bool write, Address address, unsigned size, bool awaited);
    bool send(std::size_t level, bool write, Address address, unsigned size, bool awaited);
    Line replace(std::size_t level, Address address);
    void dispose(std::size_t level, const Line& victim);
    void write_back(std::size_t level, const Line& line);

    std::vector<Level> levels_;
    unsigned memory_latency_;
    std::uint64_t clock_ = 0;
};

} // namespace strata::test
