// Small programs whose timing has a closed form.
#include "bench.hpp"

namespace strata::test {
namespace {

using enum InstructionClass;
using Catch::Contains;

constexpr int length = 2000;
const std::string ideal = "memory.instruction_caches= memory.data_caches= memory.model=fixed "
                          "memory.latency=0 vm.enabled=false ";

template <class Step>
Program repeat(Step step, int times = length) {
    Program program;
    for (int i = 0; i < times; ++i) {
        step(program, static_cast<Address>(i));
    }
    return program;
}

/// Cycles for each instruction of the second half, when all is warm and full.
double steady_cpi(const Bench& bench) {
    const std::size_t half = bench.times.size() / 2;
    return static_cast<double>(bench.times[2 * half - 1].graduate -
                               bench.times[half - 1].graduate) /
           static_cast<double>(half);
}

std::string largest_loss(const Bench& bench) {
    std::pair<double, std::string> largest;
    for (const Statistic& statistic : bench.statistics.read()) {
        if (statistic.name.starts_with("cpi.") && statistic.name != "cpi.base") {
            largest = std::max(largest, {statistic.number(), statistic.name});
        }
    }
    return largest.second;
}

/// Each load depends on the one before, and they go round `lines` lines `stride` apart.
Program chase(Address lines, Address stride, int loads) {
    Program program =
        repeat([&](Program& p, Address i) { p.load(5, i % lines * stride, 5); }, loads);
    for (Instruction& instruction : program.instructions) {
        instruction.address = 0x400000;
    }
    return program;
}

} // namespace

TEST_CASE("the textbook example has the textbook's stage times", "[cpu]") {
    Program program;
    program.add(load, 12, 16);
    program.add(multiply, 15, 15);
    program.add(integer, 14, 14).sources[1] = 12;
    program.add(integer, 15, 15).sources[1] = 12;
    const std::vector<StageTimes> expected{
        {1, 2, 2, 3, 7, 9}, {2, 3, 3, 4, 6, 10}, {3, 4, 4, 7, 8, 11}, {4, 5, 5, 8, 9, 12}};
    const Bench bench(configure("textbook"), program);
    CHECK(bench.times == expected);
    CHECK(bench["core.cycles"] == 12);
}

TEST_CASE("independent instructions run at the core's width", "[cpu]") {
    const int width = GENERATE(1, 4, 12, 64);
    const Bench bench(
        configure("ncsu", "core.rob=1024 core.issue_queue=256 core.width=" + std::to_string(width)),
        repeat([](Program& p, Address) { p.add(integer, 5); }, 200 * width));
    CHECK(steady_cpi(bench) == Approx(1.0 / width));
}

TEST_CASE("a chain takes its latency for each link, and is blamed on dependences", "[cpu]") {
    const Bench bench(configure("default", ideal + "units.multiply.latency=7"),
                      repeat([](Program& p, Address) { p.add(multiply, 5, 5); }));
    CHECK(steady_cpi(bench) == 7);
    CHECK(largest_loss(bench) == "cpi.dependences");
}

TEST_CASE("units that are not pipelined take their latency over their count", "[cpu]") {
    const Program divides = repeat([](Program& p, Address) { p.add(divide, 5); });
    const std::string units = ideal + "units.divide.count=2 units.divide.latency=10 ";
    const Bench blocking(configure("default", units), divides);
    CHECK(steady_cpi(blocking) == 5);
    CHECK(largest_loss(blocking) == "cpi.units");
    CHECK(steady_cpi(Bench(configure("default", units + "units.divide.pipelined=true"), divides)) ==
          0.5);
}

TEST_CASE("in order, an independent instruction waits behind a stalled one", "[cpu]") {
    Program program;
    program.add(divide, 5);
    program.add(integer, 6, 5);
    program.add(integer, 7);
    const Bench in_order(configure("default", ideal + "core.in_order=true"), program);
    const Bench out_of_order(configure("default", ideal), program);
    CHECK(in_order.times[2].issue == in_order.times[0].issue + 14);
    CHECK(out_of_order.times[2].issue == out_of_order.times[0].issue);
}

TEST_CASE("spare physical registers bound the instructions in flight", "[cpu]") {
    // One register holds the program's own. Each of the other two is taken for 1 + 3 + 2 cycles.
    const Bench bench(configure("default", ideal + "core.registers=3"),
                      repeat([](Program& p, Address) { p.add(multiply, 5); }));
    CHECK(steady_cpi(bench) == 3);
    for (std::size_t i = 0; i < bench.commits.size(); ++i) {
        REQUIRE(bench.commits[i].renamings.at(0).after == i % 3);
    }
}

TEST_CASE("a load takes its value from a queued store, which writes after graduation", "[cpu]") {
    Program program;
    program.add(divide, 5);
    program.store(0, 5);
    program.load(6, 0);
    program.load(7, Address{1} << 32);
    const Bench bench(configure("default", "vm.enabled=false core.forward_latency=3"), program);
    CHECK(bench.times[2].issue == bench.times[1].finish);
    CHECK(bench.times[2].finish == bench.times[2].issue + 3);
    CHECK(bench.times[3].issue < bench.times[1].issue);
    CHECK(bench["core.forwarded_loads"] == 1);
    CHECK(bench["l1d.accesses"] == 2);
}

TEST_CASE("a misprediction stops fetch until the branch resolves", "[cpu]") {
    Program program;
    program.add(divide, 5);
    program.branch(BranchKind::conditional, 0x100, 5);
    program.add(integer);
    const Bench wrong(configure("default", ideal + "branch.penalty=3 branch.counter_start=zero"),
                      program);
    CHECK(wrong["branch.mispredictions"] == 1);
    CHECK(wrong.times[2].fetch == wrong.times[1].finish + 1 + 3);
    const Bench right(configure("default", ideal + "branch.predictor=perfect"), program);
    CHECK(right.times[2].fetch == right.times[1].fetch + 1);
}

TEST_CASE("decode mends the target of a direct jump", "[cpu]") {
    Program program;
    program.branch(BranchKind::direct_jump, 0x100);
    program.add(integer);
    const Bench bench(configure("default", ideal), program);
    CHECK(bench.times[1].fetch == bench.times[0].allocate);
}

TEST_CASE("random branches are blamed on branches", "[cpu]") {
    Dice dice(1);
    const Bench bench(configure("default", ideal), repeat([&](Program& p, Address) {
                          p.branch(BranchKind::conditional, dice.chance(50) ? 0x100 : 0);
                      }));
    CHECK(largest_loss(bench) == "cpi.branches");
}

TEST_CASE("fetch stalls on each miss of the instruction cache", "[cpu]") {
    // A line holds 16 instructions: a miss of 1 + 50 + 1 cycles, then two more cycles of fetch.
    const Bench bench(
        configure("default", ideal + "memory.instruction_caches=l1i memory.latency=50"),
        repeat([](Program& p, Address) { p.add(integer); }, 1600));
    CHECK(steady_cpi(bench) == Approx((52.0 + 1) / 16));
    CHECK(largest_loss(bench) == "cpi.instruction_supply");
}

TEST_CASE("the champsim preset has ChampSim's load-to-use times", "[cpu]") {
    const auto [lines, cycles, cause] = GENERATE(table<Address, double, std::string>(
        {{64, 5, "cpi.l1d"}, {2048, 14, "cpi.l2"}, {16384, 30, "cpi.llc"}}));
    const Program program = chase(lines, 64, 32768);
    Bench bench(configure("champsim", "vm.enabled=false"));
    bench.core->warm(program.records());
    bench.run(program);
    CHECK(steady_cpi(bench) == cycles);
    CHECK(largest_loss(bench) == cause);
}

TEST_CASE("loads that miss everything are blamed on DRAM, or on translation", "[cpu]") {
    CHECK(largest_loss(Bench(configure("default"), chase(length, 64, length))) == "cpi.dram");
    CHECK(largest_loss(Bench(configure("default", "vm.fault_latency=1000"),
                             chase(length, 4096, length))) == "cpi.translation");
}

TEST_CASE("stores that miss fill their queue", "[cpu]") {
    const Bench bench(configure("default", "memory.instruction_caches= memory.model=fixed "
                                           "vm.enabled=false l1d.miss_status=1"),
                      repeat([](Program& p, Address i) { p.store(64 * i); }));
    CHECK(largest_loss(bench) == "cpi.store_queue");
}

TEST_CASE("the watchdog names the instruction and what it waits for", "[cpu]") {
    const Program names =
        repeat([](Program& p, Address i) { p.add(integer, static_cast<Register>(10 + i)); }, 20);
    CHECK_THAT(
        error_of([&] { const Bench bench(configure("default", "core.registers=8"), names); }),
        Contains("instruction 8 (address 0x20) waits for a physical register") &&
            Contains("core.registers = 8"));
    const Program slow = repeat([](Program& p, Address) { p.add(divide); }, 1);
    CHECK_THAT(error_of([&] {
                   const Bench bench(
                       configure("default", ideal + "core.watchdog=100 units.divide.latency=500"),
                       slow);
               }),
               Contains("instruction 0") && Contains("divide unit") && Contains("core.watchdog"));
}

TEST_CASE("a core can drain, warm and go on", "[cpu]") {
    Bench bench(configure("default"), chase(8, 64, 8));
    const double misses = bench["l1d.misses"];
    const Program further = chase(64, 64, 64);
    bench.core->warm(further.records());
    bench.run(further);
    CHECK(bench["l1d.misses"] == misses);
    CHECK(bench["core.instructions"] == 8 + 64);
}

} // namespace strata::test
