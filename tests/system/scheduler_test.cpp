#include "property.hpp"
#include <strata/system/os/scheduler.hpp>

#include <algorithm>

namespace strata::test {
namespace {

constexpr std::array cpu_policies{
    "fcfs", "sjf", "srtf", "rr", "priority", "preemptive_priority", "priority_rr", "mlfq"};

struct CpuJob {
    std::uint32_t arrival;
    std::uint32_t burst;
};

os::Schedule schedule_jobs(const std::vector<CpuJob>& jobs, const char* policy) {
    std::string table = "arrival burst priority\n";
    for (const CpuJob& job : jobs) {
        table += std::to_string(job.arrival) + " " + std::to_string(job.burst) + " " +
                 std::to_string((job.arrival + job.burst) % 3) + "\n";
    }
    ModelSource source("", {{"scheduler.jobs", table, ""},
                            {"scheduler.policy", policy, ""},
                            {"scheduler.quantum", "2", ""},
                            {"scheduler.boost", "11", ""}});
    const os::SchedulerSpec spec(source);
    os::Schedule schedule{.most_stretches = 1000};
    os::Scheduler(spec, Streams(), &schedule).sim.run();
    return schedule;
}

double total_turnaround(const os::Schedule& schedule) {
    double total = 0;
    for (const auto& times : schedule.jobs) {
        total += times.value().turnaround;
    }
    return total;
}

} // namespace

TEST_CASE("every CPU policy conserves work, and none has a lower turnaround than SRTF",
          "[system]") {
    for_seeds(100, [](Dice& dice) {
        std::vector<CpuJob> jobs(dice.between(1, 8));
        for (CpuJob& job : jobs) {
            job = {dice.below(40), dice.between(1, 9)};
        }
        // A CPU that never idles while work waits is busy in the same ticks under any policy.
        constexpr std::size_t ticks = 120;
        std::string expected(ticks, '.');
        for (const CpuJob& job : jobs) {
            for (std::uint32_t done = 0; done < job.burst; ++done) {
                expected[expected.find('.', job.arrival)] = '#';
            }
        }
        const double least = total_turnaround(schedule_jobs(jobs, "srtf"));
        for (const char* policy : cpu_policies) {
            INFO(policy);
            const os::Schedule schedule = schedule_jobs(jobs, policy);
            std::string busy(ticks, '.');
            std::vector<double> served(jobs.size());
            for (const auto& bar : schedule.stretches) {
                if (bar.job != 0) {
                    REQUIRE(bar.start >= jobs[bar.job - 1].arrival);
                    served[bar.job - 1] += bar.end - bar.start;
                    std::fill(busy.begin() + static_cast<int>(bar.start),
                              busy.begin() + static_cast<int>(bar.end), '#');
                }
            }
            REQUIRE(busy == expected);
            for (std::size_t i = 0; i < jobs.size(); ++i) {
                REQUIRE(served[i] == jobs[i].burst);
            }
            REQUIRE(total_turnaround(schedule) >= least);
        }
    });
}

TEST_CASE("SJF finds the best of all orders for jobs that arrive together", "[system]") {
    for_seeds(50, [](Dice& dice) {
        std::vector<CpuJob> jobs(dice.between(1, 6));
        for (CpuJob& job : jobs) {
            job = {0, dice.between(1, 20)};
        }
        const double found = total_turnaround(schedule_jobs(jobs, "sjf"));
        double best = forever;
        std::ranges::sort(jobs, {}, &CpuJob::burst);
        do {
            double clock = 0;
            double total = 0;
            for (const CpuJob& job : jobs) {
                clock += job.burst;
                total += clock;
            }
            best = std::min(best, total);
        } while (std::ranges::next_permutation(jobs, {}, &CpuJob::burst).found);
        REQUIRE(found == best);
    });
}

} // namespace strata::test
