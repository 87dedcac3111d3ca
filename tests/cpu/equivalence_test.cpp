#include "bench.hpp"
#include "plain_core.hpp"
#include <strata/system/machine/joint_statistics.hpp>
#include <strata/system/machine/multicore.hpp>

#include <fmt/core.h>

#include <deque>

namespace strata::test {
namespace {

/// Writes settings as "key=value ".
class RandomSettings {
public:
    explicit RandomSettings(Dice& dice) : dice_(dice) {
        core();
        units();
        memory();
    }

    const std::string& text() const { return text_; }

private:
    template <class Value>
    Value set(const std::string& key, Value value) {
        text_ += fmt::format("{}={} ", key, value);
        return value;
    }
    unsigned number(const std::string& key, unsigned least, unsigned most) {
        return set(key, dice_.between(least, most));
    }
    bool flag(const std::string& key, unsigned percent = 50) {
        return set(key, dice_.chance(percent));
    }
    void maybe_unlimited(const std::string& key, unsigned least, unsigned most) {
        dice_.chance(25) ? void(set(key, "unlimited")) : void(number(key, least, most));
    }

    void core() {
        const unsigned widest = dice_.pick({2U, 6U, 12U, 64U});
        const unsigned fetch = number("core.fetch_width", 1, widest);
        const bool bundles = flag("core.bundles", 25);
        const unsigned least = bundles ? fetch : 1;
        const unsigned most = least + dice_.pick({4U, 40U, 400U});
        number("core.decode_width", least, widest);
        maybe_unlimited("core.dispatch_width", least, widest);
        number("core.issue_width", 1, widest);
        maybe_unlimited("core.complete_width", 1, widest);
        number("core.graduate_width", 1, widest);
        number("core.store_width", 1, 3);
        number("core.rob_lead", 0, number("core.depth", 1, 6) - 1);
        number("core.fetch_buffer", 1, most);
        set("core.fetch_ahead", dice_.pick({0, 3, 64}));
        number("core.rob", least, most);
        number("core.store_queue", least, most);
        maybe_unlimited("core.issue_queue", least, most);
        maybe_unlimited("core.load_queue", least, most);
        maybe_unlimited("core.registers", 30 + 4 * least, 30 + 4 * least + most);
        number("core.forward_latency", 0, 5);
        number("core.graduate_delay", 0, 1);
        number("core.first_cycle", 0, 1);
        flag("core.in_order", 20);
        for (const char* key : {"core.taken_ends_fetch", "core.fold_stack_pointer",
                                "core.rename_instruction_pointer", "core.loads_leave_early",
                                "decoded_buffer.hit_skips_redirect", "branch.train_on_all"}) {
            flag(key);
        }
        set("decoded_buffer.entries", dice_.pick({0, 0, 16, 256}));
        set("branch.predictor", dice_.pick({"perfect", "static", "bimodal", "gshare", "tage"}));
        set("branch.penalty", dice_.pick({0, 1, 7}));
        set("btb.entries", dice_.pick({8, 1024}));
    }

    void units() {
        for (std::size_t kind = 0; kind < instruction_classes; ++kind) {
            const auto name = name_of(static_cast<InstructionClass>(kind));
            maybe_unlimited(fmt::format("units.{}.count", name), 1, 3);
            number(fmt::format("units.{}.latency", name), 1, dice_.pick({1U, 1U, 5U, 5U, 80U}));
            flag(fmt::format("units.{}.pipelined", name), 80);
        }
    }

    void cache(const std::string& name, unsigned sets) {
        set(name + ".size", 64 * sets * set(name + ".ways", dice_.pick({1U, 2U, 3U, 20U})));
        number(name + ".latency", 0, 6);
        number(name + ".fill_latency", 0, 2);
        number(name + ".miss_status", 1, 8);
        number(name + ".ports", 1, 2);
        set(name + ".queue", dice_.pick({1, 4, 32}));
        set(name + ".replacement", dice_.pick({"lru", "lru", "fifo", "plru", "random", "ship"}));
        set(name + ".prefetcher", dice_.pick({"none", "none", "none", "next_line", "stride"}));
        if (name == "llc") {
            set("l2.inclusion", dice_.pick({"neither", "inclusive", "exclusive"}));
            set("llc.inclusion", dice_.pick({"neither", "inclusive", "exclusive"}));
        }
        set(name + ".victim_entries", dice_.pick({0, 0, 0, 2}));
        flag(name + ".write_hits_refresh");
        flag(name + ".reads_share_lookups");
    }

    void memory() {
        const auto [code, data] =
            dice_.pick<std::pair<std::string, std::string>>({{"l1i,l2,llc", "l1d,l2,llc"},
                                                             {"l1i,l2", "l1d,l2"},
                                                             {"l2", "l2"},
                                                             {"", "l1d"},
                                                             {"", ""}});
        set("memory.instruction_caches", code);
        set("memory.data_caches", data);
        for (const auto& [name, sets] :
             {std::pair{"l1i", 4U}, {"l1d", 4U}, {"l2", 24U}, {"llc", 64U}}) {
            if ((code + data).find(name) != std::string::npos) {
                cache(name, sets);
            }
        }
        if (set("memory.model", dice_.pick<std::string>({"dram", "fixed"})) == "fixed") {
            set("memory.latency", dice_.pick({0, 10, 100}));
        } else {
            set("core.mhz", dice_.pick({700, 1600, 2500}));
            set("dram.queue", dice_.pick({1, 8, 64}));
            set("dram.banks", dice_.pick({1, 32}));
            flag("dram.row_hits_first");
            flag("dram.turnaround_aborts");
        }
        if (flag("vm.enabled")) {
            for (const std::string tlb : {"itlb", "dtlb", "stlb"}) {
                set(tlb + ".entries", dice_.pick({8, 64}));
                number(tlb + ".latency", 0, 3);
                number(tlb + ".miss_status", 1, 4);
            }
            number("vm.levels", 1, 5);
            number("walker.step_latency", 0, 2);
            set("vm.fault_latency", dice_.pick({0, 70}));
            flag("walker.repeat_cached_level");
        }
    }

    Dice& dice_;
    std::string text_;
};

std::string show(const StageTimes& times) {
    return fmt::format("fetch {} allocate {} dispatch {} issue {} finish {} graduate {}",
                       times.fetch, times.allocate, times.dispatch, times.issue, times.finish,
                       times.graduate);
}

void require_same_times(const std::vector<StageTimes>& got, const std::vector<StageTimes>& wanted) {
    REQUIRE(got.size() == wanted.size());
    const auto [ours, theirs] = std::mismatch(got.begin(), got.end(), wanted.begin());
    if (ours != got.end()) {
        INFO("instruction " << ours - got.begin());
        REQUIRE(show(*ours) == show(*theirs));
    }
}

/// Every statistic of `wanted`.
void require_same_statistics(const Statistics& got, const Statistics& wanted) {
    for (const Statistic& statistic : wanted.read()) {
        INFO(statistic.name);
        REQUIRE(got.value(statistic.name) == statistic.number());
    }
}

void compare_with_plain_core(const MachineConfig& config, const Program& program) {
    const Bench tuned(config, program);
    TickQueue events;
    Statistics statistics;
    Hierarchy hierarchy(config.memory, events, statistics);
    const auto times = run_plain_core(config.core, roles, hierarchy, events, program.records());
    events.run();
    require_same_times(tuned.times, times);
    require_same_statistics(tuned.statistics, statistics);
    REQUIRE(tuned["core.cycles"] ==
            static_cast<double>(times.back().graduate + 1 - config.core.first_cycle));

    Bench unobserved(config, false); // which may run another loop
    unobserved.run(program);
    require_same_statistics(unobserved.statistics, tuned.statistics);
}

/// Gives a program out in batches of one size.
struct Batches final : FrontEnd, InstructionSupply {
    Records rest;
    std::size_t size;

    Batches(const Program& program, std::size_t each) : rest(program.records()), size(each) {}
    StreamTraits traits() const override { return {.registers = roles}; }
    Records next() override { return rest.take(size); }
    bool trap(Action /*resume*/) override { return false; }
};

/// The hierarchies of several cores.
struct SharedBench {
    TickQueue events;
    Statistics statistics;
    SharedLevels shared;
    std::deque<Statistics> own;
    std::deque<Hierarchy> hierarchies;

    SharedBench(const MachineConfig& config, std::size_t cores)
        : shared(config.memory, cores, events), own(cores) {
        shared.report_to(statistics);
        for (std::size_t core = 0; core < cores; ++core) {
            hierarchies.emplace_back(config.memory, shared, static_cast<std::uint8_t>(core), events,
                                     own[core]);
        }
    }
};

struct Times final : PipelineObserver {
    std::vector<StageTimes> all;
    void on_graduate(const CommitRecord& commit) override { all.push_back(commit.times); }
};

} // namespace

TEST_CASE("cores in lockstep equal plain ones that are all stepped in every cycle", "[cpu]") {
    for_seeds(150, [](Dice& dice) {
        const std::string settings = RandomSettings(dice).text();
        INFO(settings);
        const MachineConfig config = configure("default", settings);
        const std::size_t count = dice.between(2, 5);
        SharedBench tuned(config, count);
        SharedBench plain(config, count);
        std::deque<Program> programs;
        std::deque<Batches> batches;
        std::deque<Times> times(count);
        std::vector<std::unique_ptr<Core>> cores;
        CoreDriver driver(tuned.events);
        std::vector<std::pair<Hierarchy*, Records>> work;
        for (std::size_t i = 0; i < count; ++i) {
            programs.push_back(random_program(dice, dice.pick({1, 70, 400, 900})));
            cores.push_back(make_core(config.core, roles, tuned.hierarchies[i], tuned.events,
                                      tuned.own[i], &times[i]));
            driver.add(*cores[i], batches.emplace_back(programs[i], dice.pick({1, 50, 8192})));
            work.emplace_back(&plain.hierarchies[i], programs[i].records());
        }
        driver.run();
        tuned.events.run();
        const auto wanted = run_plain_cores(config.core, roles, work, plain.events);
        plain.events.run();
        for (std::size_t i = 0; i < count; ++i) {
            INFO("core " << i);
            require_same_times(times[i].all, wanted[i]);
            require_same_statistics(tuned.own[i], plain.own[i]);
            REQUIRE(tuned.own[i].value("core.cycles") ==
                    static_cast<double>(wanted[i].back().graduate + 1 - config.core.first_cycle));
        }
        require_same_statistics(tuned.statistics, plain.statistics);
    });
}

TEST_CASE("a multicore machine with one core equals the single core", "[cpu]") {
    for_seeds(150, [](Dice& dice) {
        const std::string settings =
            RandomSettings(dice).text() + fmt::format("run.warmup={}", dice.pick({0, 1100}));
        INFO(settings);
        const MachineConfig config = configure("default", settings);
        const Program program = random_program(dice, 2500);
        Batches whole(program, 8192);
        Machine single(config, roles);
        single.run(whole);

        Batches pieces(program, dice.pick({7, 300}));
        std::map<std::string, double> got;
        for (const Statistic& statistic :
             run_multicore(config, std::array<FrontEnd*, 1>{&pieces}).statistics) {
            got[statistic.name] = statistic.number();
        }
        for (const Statistic& wanted : single.node().statistics.read()) {
            INFO(wanted.name);
            const std::string own = name_on_core(0, wanted.name);
            REQUIRE(got.at(got.contains(own) ? own : wanted.name) == wanted.number());
        }
        REQUIRE(got.at("cores.weighted_speedup") == 1);
    });
}

TEST_CASE("the tuned core equals the plain one on random machines", "[cpu]") {
    for_seeds(400, [](Dice& dice) {
        const std::string settings = RandomSettings(dice).text();
        INFO(settings);
        compare_with_plain_core(configure("default", settings),
                                random_program(dice, dice.pick({1, 70, 700, 2500})));
    });
}

TEST_CASE("the tuned core equals the plain one when a huge window fills with ready work", "[cpu]") {
    for_seeds(8, [](Dice& dice) {
        const std::string settings = fmt::format(
            "core.rob=2048 core.issue_queue=unlimited core.load_queue=unlimited "
            "core.store_queue=2048 core.registers=unlimited branch.predictor=perfect "
            "l1i.perfect=true l1d.miss_status=1 l1d.queue={} l1d.size=1K core.issue_width={} "
            "l2.perfect=true units.integer.count=1 units.load.count={} units.divide.latency=40",
            dice.pick({1, 4}), dice.pick({1, 2, 8}), dice.pick({1, 3}));
        INFO(settings);
        compare_with_plain_core(configure("default", settings), random_program(dice, 3000));
    });
}

TEST_CASE("the tuned core equals the plain one on every preset", "[cpu]") {
    for (const char* preset : {"default", "inorder", "textbook", "champsim", "ncsu"}) {
        INFO(preset);
        for_seeds(4, [&](Dice& dice) {
            compare_with_plain_core(configure(preset), random_program(dice, 6000));
        });
    }
}

TEST_CASE("batches, pauses and observers change no result", "[cpu]") {
    for_seeds(150, [](Dice& dice) {
        const std::string settings = RandomSettings(dice).text();
        INFO(settings);
        const MachineConfig config = configure("default", settings);
        const Program program = random_program(dice, 1500);
        const Bench whole(config, program);

        Bench pieces(config, false);
        for (Records rest = program.records(); !rest.empty();) {
            pieces.feed(rest.take(dice.pick({1, 5, 64, 200})));
        }
        pieces.finish();
        require_same_statistics(pieces.statistics, whole.statistics);
    });
}

TEST_CASE("the parts of the CPI stack are never negative, and sum to the CPI", "[cpu]") {
    for_seeds(100, [](Dice& dice) {
        const Bench bench(configure("default", RandomSettings(dice).text()),
                          random_program(dice, 1000));
        double sum = 0;
        for (const Statistic& statistic : bench.statistics.read()) {
            if (statistic.name.starts_with("cpi.")) {
                REQUIRE(statistic.number() <= bench["core.cpi"]);
                sum += statistic.number();
            }
        }
        REQUIRE(sum == Approx(bench["core.cycles"] / 1000).epsilon(1e-12));
    });
}

} // namespace strata::test
