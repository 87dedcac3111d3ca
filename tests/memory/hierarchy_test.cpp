#include "cpu/bench.hpp"
#include "memory/counted.hpp"

#include <fmt/core.h>

#include <set>

namespace strata::test {
namespace {

using enum AccessKind;

/// Sends data accesses to a hierarchy, and keeps when each was answered.
struct Requester final : PortClient {
    TickQueue events;
    Statistics statistics;
    Hierarchy hierarchy;
    std::vector<Tick> answers;

    Requester(const std::string& preset, const std::string& settings)
        : hierarchy(configure(preset, settings).memory, events, statistics) {}

    void on_reply(std::uint32_t tag, Tick ready, LevelId /*source*/) override {
        answers[tag] = ready;
    }

    void send(AccessKind kind, Address address) {
        const auto tag = static_cast<std::uint32_t>(answers.size());
        answers.push_back(hierarchy.data_port().access(kind, address, 0, this, tag));
    }

    /// Sends all in one cycle, lets everything settle, and returns how long each took.
    std::vector<Tick> together(const std::vector<Address>& addresses, AccessKind kind = load) {
        events.run_until(events.now() / 100 * 100 + 100);
        const Tick start = events.now();
        answers.clear();
        for (const Address address : addresses) {
            send(kind, address);
        }
        events.run();
        std::vector<Tick> times = answers;
        for (Tick& time : times) {
            time -= start;
        }
        return times;
    }

    Tick alone(Address address, AccessKind kind = load) { return together({address}, kind)[0]; }
    double operator[](std::string_view name) const { return statistics.value(name); }
};

using Times = std::vector<Tick>;

/// Two lines in one set, before a memory of 100 cycles: a hit takes 4, and a miss 4 + 100 + 1.
const std::string one_cache =
    "memory.instruction_caches= memory.data_caches=l1d memory.model=fixed "
    "memory.latency=100 vm.enabled=false l1d.size=128 l1d.ways=2 ";
const std::string bare_dram = "memory.instruction_caches= memory.data_caches= vm.enabled=false ";
constexpr Address next_column = 64 * 32;
/// Rows are folded into the bank's number, and the two ones of 33 cancel there.
constexpr Address other_row = Address{33} * 8192 * 32;

} // namespace

TEST_CASE("misses to one line merge, and are counted apart from line fetches", "[memory]") {
    Requester requester("default", one_cache);
    CHECK(requester.together({0, 8, 64}) == Times{105, 105, 105});
    CHECK(requester.alone(16) == 4);
    CHECK(requester["l1d.misses"] == 3);
    CHECK(requester["l1d.merged_misses"] == 1);
    CHECK(requester["l1d.line_fetches"] == 2);
}

TEST_CASE("one access at a time, the timed hierarchy counts as the counted one does", "[memory]") {
    for_seeds(80, [](Dice& dice) {
        std::string settings = "memory.instruction_caches= memory.data_caches=l1d,l2,llc";
        for (const auto& [name, sets] : {std::pair{"l1d", 2}, {"l2", 4}, {"llc", 8}}) {
            settings +=
                fmt::format(" {0}.size={1} {0}.ways=3 {0}.replacement={2}", name, 192 * sets,
                            dice.pick({"lru", "fifo", "random", "plru", "lfu", "clock", "srrip",
                                       "drrip", "ship"}));
        }
        for (const char* name : {"l2", "llc"}) {
            settings += fmt::format(" {}.inclusion={}", name,
                                    dice.pick({"neither", "inclusive", "exclusive"}));
        }
        settings += dice.pick({"", " l1d.victim_entries=2"});
        Requester timed("default", settings + " memory.model=fixed vm.enabled=false");
        References references;
        while (references.size() < 600) {
            const bool write = dice.chance(30);
            references.push_back({64 * dice.below(dice.pick({8U, 60U})), 1,
                                  write ? ReferenceKind::write : ReferenceKind::read});
            timed.alone(references.back().address, write ? store : load);
        }
        const Counted counted(settings, references);
        for (const std::string& cache : std::vector<std::string>{"l1d.", "l2.", "llc."}) {
            for (const char* name :
                 {"hits", "misses", "evictions", "writebacks", "back_invalidations"}) {
                INFO(cache << name << " of " << settings);
                REQUIRE(timed[cache + name] == counted[cache + name]);
            }
        }
    });
}

TEST_CASE("a TLB misses as a list for each set does", "[memory]") {
    for_seeds(40, [](Dice& dice) {
        const unsigned sets = dice.pick({1U, 3U, 4U});
        const unsigned ways = dice.pick({1U, 2U, 4U});
        Requester timed("default", fmt::format("dtlb.entries={} dtlb.ways={}", sets * ways, ways));
        std::vector<std::vector<Address>> held(sets); // the newest last
        double misses = 0;
        for (int i = 0; i < 500; ++i) {
            const Address page = dice.below(sets * ways + 2) + (dice.chance(10) ? 192 : 0);
            std::vector<Address>& set = held[page % sets];
            misses += std::erase(set, page) == 0 ? 1 : 0;
            set.push_back(page);
            set.erase(set.begin(), set.begin() + (set.size() > ways ? 1 : 0));
            timed.alone(page * 4096);
        }
        REQUIRE(timed["dtlb.misses"] == misses);
        REQUIRE(timed["dtlb.hits"] == 500 - misses);
    });
}

TEST_CASE("a prefetch that is asked for on its way is useful and late", "[memory]") {
    Requester requester("default", one_cache + "l1d.size=1K l1d.prefetcher=next_line");
    CHECK(requester.together({0, 64}) == Times{105, 105});
    CHECK(requester.alone(128) == 4);
    CHECK(requester["l1d.prefetches"] == 3);
    CHECK(requester["l1d.useful_prefetches"] == 2);
    CHECK(requester["l1d.prefetch_lateness"] == 0.5);
    CHECK(requester["l1d.prefetch_coverage"] == Approx(2. / 3));
}

TEST_CASE("a prefetch stays in its page once addresses are translated", "[memory]") {
    for (const auto& [translated, prefetches] : {std::pair{"true", 0}, {"false", 1}}) {
        Requester requester(
            "default", fmt::format("l1i.size=0 l1d.prefetcher=always vm.enabled={}", translated));
        requester.alone(0x5000);
        const double before = requester["l1d.prefetches"];
        requester.alone(0x5fc0);
        CHECK(requester["l1d.prefetches"] - before == prefetches);
    }
}

TEST_CASE("a miss waits for a miss-status register, and a hit for a port", "[memory]") {
    Requester requester("default", one_cache + "l1d.miss_status=1 l1d.ports=2");
    CHECK(requester.together({0, 64}) == Times{105, 210});
    CHECK(requester.together({0, 0, 0, 64, 64}) == Times{4, 4, 5, 5, 6});
}

TEST_CASE("reads of one line can share a look-up", "[memory]") {
    Requester requester("default", one_cache + "l1d.ports=1 l1d.reads_share_lookups=true");
    requester.together({0, 64});
    CHECK(requester.together({0, 64, 8, 72}) == Times{4, 5, 4, 5});
}

TEST_CASE("a full queue has no room until it is served", "[memory]") {
    Requester requester("default", one_cache + "l1d.miss_status=1 l1d.queue=2");
    for (const Address address : {0, 64, 128}) {
        CHECK(requester.hierarchy.data_port().has_room());
        requester.send(load, address);
    }
    CHECK_FALSE(requester.hierarchy.data_port().has_room());
    requester.events.run_until(105);
    CHECK(requester.hierarchy.data_port().has_room());
}

TEST_CASE("a write hit refreshes its line unless told not to, and is written back", "[memory]") {
    const bool refreshes = GENERATE(true, false);
    Requester requester("default", one_cache + (refreshes ? "" : "l1d.write_hits_refresh=false"));
    requester.alone(0);
    requester.alone(64);
    requester.alone(0, store);
    requester.alone(128);
    CHECK(requester["l1d.writebacks"] == (refreshes ? 0 : 1));
    CHECK(requester.alone(0) == (refreshes ? 4 : 105));
}

TEST_CASE("warming leaves the contents that timed accesses would", "[memory]") {
    for_seeds(10, [](Dice& dice) {
        const std::string small =
            "l1d.size=1K l2.size=4K llc.size=16K dtlb.entries=4 stlb.entries=8";
        Requester timed("default", small);
        Requester warmed("default", small);
        for (int i = 0; i < 2000; ++i) {
            const Address address = Address{256} * dice.below(300);
            const AccessKind kind = dice.pick({load, store});
            timed.alone(address, kind);
            i < 1000 ? warmed.hierarchy.data_port().warm(kind, address, 0)
                     : void(warmed.alone(address, kind));
            if (i == 999) {
                REQUIRE(warmed["l1d.accesses"] + warmed["l2.evictions"] + warmed["dtlb.accesses"] ==
                        0);
                timed.statistics.reset();
            }
        }
        for (const char* name :
             {"l1d.hits", "l2.hits", "llc.hits", "llc.writebacks", "stlb.hits", "walker.reads"}) {
            INFO(name);
            REQUIRE(timed[name] > 0);
            REQUIRE(warmed[name] == timed[name]);
        }
    });
}

TEST_CASE("DRAM takes ChampSim's times for an idle bank, a row hit and a conflict", "[memory]") {
    Requester requester("champsim", bare_dram);
    CHECK(requester.alone(0) == 120 + 10);
    CHECK(requester.alone(next_column) == 60 + 10);
    CHECK(requester.alone(other_row) == 180 + 10);
    CHECK(requester["dram.row_hits"] == 1);
}

TEST_CASE("banks work in parallel and share the bus", "[memory]") {
    Requester requester("champsim", bare_dram);
    CHECK(requester.together({0, 64, 128, next_column}) == Times{130, 140, 150, 130 + 70});
}

TEST_CASE("a row hit passes an older request only if allowed", "[memory]") {
    const std::vector<Address> addresses{0, other_row, next_column};
    CHECK(Requester("champsim", bare_dram).together(addresses) == Times{130, 320, 510});
    CHECK(Requester("champsim", bare_dram + "dram.row_hits_first=true").together(addresses) ==
          Times{130, 390, 200});
}

TEST_CASE("a refresh delays a read and closes its row", "[memory]") {
    Requester requester("champsim", bare_dram);
    requester.alone(0);
    requester.events.run_until(11'999);
    CHECK(requester.alone(0) == 520 + 130);
}

TEST_CASE("a read that interrupts writes pays for one turn of the bus", "[memory]") {
    Requester requester("champsim", bare_dram);
    for (Address bank = 1; bank < 32; ++bank) {
        requester.send(write_back, 64 * bank);
    }
    requester.events.run_until(20);
    requester.send(load, 0);
    requester.events.run();
    CHECK(requester.answers.back() == 20 + 130 + 10);
    CHECK(requester["dram.row_hits"] + requester["dram.row_misses"] == 32);
}

TEST_CASE("a walk reads each level that no walk cache covers", "[memory]") {
    Requester requester("default",
                        "memory.instruction_caches= memory.data_caches= memory.model=fixed "
                        "memory.latency=100 dtlb.entries=1 dtlb.ways=1");
    // The first-level TLB takes 1 and the second 6; a walk takes 1 before each read and at its end.
    CHECK(requester.alone(0) == 1 + 6 + 4 * 101 + 1 + 100);
    CHECK(requester.alone(8) == 100);
    CHECK(requester.alone(4096) == 1 + 6 + 101 + 1 + 100);
    CHECK(requester.alone(0) == 1 + 6 + 100);
    CHECK(requester.alone(Address{1} << 32) == 1 + 6 + 3 * 101 + 1 + 100);
    CHECK(requester["walker.walks"] == 3);
}

TEST_CASE("no two pages share a frame", "[memory]") {
    PageTable table({});
    std::set<Address> frames;
    for (Address page = 0; page < 20000; ++page) {
        const Address address = (page % 10000 << 12 | page / 10000 << 50) + 5;
        REQUIRE(table.translate(address, 0) % 4096 == 5);
        frames.insert({table.translate(address, 0), table.translate(address, 1)});
    }
    CHECK(frames.size() == 40000);
}

} // namespace strata::test
