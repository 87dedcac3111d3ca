"""CPU scheduling, against textbook cases, a tick-by-tick model and queueing theory."""
import json
import random
from fractions import Fraction

from command import ROOT, CommandTest, settings

EXAMPLES = ROOT / "examples/os"
POLICIES = ("fcfs", "sjf", "srtf", "rr", "priority", "preemptive_priority", "priority_rr", "mlfq")
NEVER = 10**9


class Job:
    def __init__(self, name, arrival, bursts, priority):
        self.name, self.arrival, self.bursts, self.priority = name, arrival, bursts, priority
        self.phase = self.left = self.level = self.used = self.joined = self.waited = 0
        self.start = self.finish = None


def tick_by_tick(jobs, policy, quanta, boost, switch, after_idle):
    """Returns what the CPU does in each tick, and fills in each job's times."""
    def rank(job):
        return (job.left if policy in ("sjf", "srtf") else job.level if policy == "mlfq"
                else job.priority if "priority" in policy else 0)

    def join(job):
        job.used, job.joined = 0, next(counter)
        ready.append(job)

    counter = iter(range(NEVER))
    preempts = policy in ("srtf", "preemptive_priority", "priority_rr", "mlfq")
    ready, away, ticks = [], [], []
    holder = last = None
    switching = 0
    while True:
        now = len(ticks)
        if holder and holder.left == 0:
            if holder.phase + 1 == len(holder.bursts):
                holder.finish = now
            else:
                away.append((now + holder.bursts[holder.phase + 1], holder))
                holder.phase += 2
            holder = None
        if all(job.finish for job in jobs):
            return ticks
        for job in [job for back, job in away if back == now] + \
                [job for job in jobs if job.arrival == now]:
            job.left = job.bursts[job.phase]
            join(job)
        if holder and holder.used == quanta[holder.level]:
            holder.level = min(holder.level + 1, len(quanta) - 1)
            join(holder)
            holder = None
        if boost and now % boost == 0:
            for job in sorted(ready, key=lambda job: (job.level, job.joined)):
                if job.level:
                    ready.remove(job)
                    join(job)
            for job in jobs:
                if job.level:
                    job.level = job.used = 0
        if holder and not switching and preempts and any(rank(j) < rank(holder) for j in ready):
            ready.append(holder)
            holder = None
        if not holder and ready:
            holder = min(ready, key=lambda job: (rank(job), job.joined))
            ready.remove(holder)
            switching = switch * (after_idle if last is None else last is not holder)
        last = holder
        for job in ready + [holder] * bool(switching):
            job.waited += 1
        ticks.append("*" if switching else holder.name if holder else "")
        if switching:
            switching -= 1
        elif holder:
            holder.start = now if holder.start is None else holder.start
            holder.left -= 1
            holder.used += 1


class SchedulerTest(CommandTest):
    def model(self, table):
        return self.file("m.toml", f'[scheduler]\njobs = """\n{table}\n"""\n')

    def schedule(self, table, keys=""):
        return self.result("sim", self.model(table), *settings(
            " ".join("scheduler." + key for key in keys.split())))

    def check(self, table, keys, chart, wait):
        result = self.schedule(table, keys)
        self.assertEqual(" ".join(f"{row['job'] or row['state']} {row['end']:g}"
                                  for row in result["tables"]["gantt"]), chart)
        self.assertAlmostEqual(result["stats"]["wait.mean"], wait)


class KnownCases(SchedulerTest):
    def test_the_textbook_examples(self):
        long_first = "burst\n24\n3\n3"
        self.check(long_first, "policy=FCFS", "P1 24 P2 27 P3 30", 17)
        self.check(long_first, "policy=rr quantum=4",
                   "P1 4 P2 7 P3 10 P1 14 P1 18 P1 22 P1 26 P1 30", 17 / 3)
        self.check("burst\n6\n8\n7\n3", "policy=sjf", "P4 3 P1 9 P3 16 P2 24", 7)
        staggered = "arrival burst\n0 8\n1 4\n2 9\n3 5"
        self.check(staggered, "policy=srtf", "P1 1 P2 5 P4 10 P1 17 P3 26", 6.5)
        self.check(staggered, "policy=sjf", "P1 8 P2 12 P4 17 P3 26", 7.75)
        self.check("burst priority\n10 3\n1 1\n2 4\n1 5\n5 2", "policy=priority",
                   "P2 1 P5 6 P1 16 P3 18 P4 19", 8.2)
        self.check("burst priority\n4 3\n5 2\n8 2\n7 1\n3 3", "policy=priority_rr quantum=2",
                   "P4 2 P4 4 P4 6 P4 7 P2 9 P3 11 P2 13 P3 15 P2 16 P3 18 P3 20 P1 22 P5 24 "
                   "P1 26 P5 27", 13.8)

    def test_feedback_demotes_and_a_newcomer_preempts(self):
        self.check("arrival burst\n0 40\n30 10", "policy=mlfq quanta=8,16,fcfs",
                   "P1 8 P1 24 P1 30 P2 38 P2 40 P1 50", 5)
        self.check("burst\n9", "policy=mlfq quantum=1 levels=3", "P1 1 P1 3 P1 7 P1 9", 0)

    def test_the_highest_number_can_go_first(self):
        self.check("burst priority\n1 1\n2 9", "policy=priority most_urgent=highest",
                   "P2 2 P1 3", 1)

    def test_decimal_times_tie(self):
        self.check("arrival burst\n0 0.1\n0 0.7\n0 5\n0.8 1", "policy=sjf",
                   "P1 0.1 P2 0.8 P4 1.8 P3 6.8", 1.9 / 4)
        self.check("arrival burst\n0.7 0.2\n0.8 0.1", "policy=rr quantum=0.1",
                   "P1 0.8 P2 0.9 P1 1", 0.05)

    def test_every_policy_equals_a_tick_by_tick_model(self):
        dice = random.Random(1)
        for case in range(320):
            policy = POLICIES[case % len(POLICIES)]
            jobs = [Job(f"J{i}", dice.randrange(25),
                        [dice.randint(1 - k % 2, 9) for k in range(dice.choice((1, 1, 3, 5)))],
                        dice.randrange(3)) for i in range(dice.randint(1, 7))]
            quanta = [dice.randint(1, 4) if policy.endswith(("rr", "mlfq")) else NEVER]
            boost = 0
            if policy == "mlfq":
                quanta += [dice.randint(1, 4), dice.choice((3, NEVER))]
                boost = dice.choice((0, 1, 7, 12))
            switch, after_idle = dice.choice((0, 0, 1, 2)), dice.random() < 0.3
            unit = Fraction(1, dice.choice((1, 10, 1000)))

            def time(ticks):
                return "fcfs" if ticks == NEVER else str(float(ticks * unit))

            table = "job,arrival,bursts,priority\n" + "\n".join(
                f"{job.name},{time(job.arrival)},{' '.join(map(time, job.bursts))},{job.priority}"
                for job in jobs)
            keys = (f"policy={policy} quantum={time(quanta[0] % NEVER)} boost={time(boost)} "
                    f"quanta={','.join(map(time, quanta))} switch_time={time(switch)} "
                    f"switch_after_idle={after_idle}")
            with self.subTest(table=table, keys=keys):
                result = self.schedule(table, keys)
                ticks = tick_by_tick(jobs, policy, quanta, boost, switch, after_idle)
                ticks = ticks[min(job.arrival for job in jobs):]
                self.assertEqual(
                    ["*" if row["state"] == "switch" else row["job"]
                     for row in result["tables"]["gantt"]
                     for _ in range(round((row["end"] - row["start"]) / unit))], ticks)
                self.assertEqual(
                    [[row[name] for name in ("wait", "turnaround", "response")]
                     for row in result["tables"]["jobs"]],
                    [[float(count * unit) for count in
                      (job.waited, job.finish - job.arrival, job.start - job.arrival)]
                     for job in jobs])
                self.assertAlmostEqual(result["stats"]["utilization"],
                                       sum(tick.startswith("J") for tick in ticks) / len(ticks))


class RandomJobs(SchedulerTest):
    def run_random(self, keys, *more):
        self.file("r.toml", '[scheduler]\narrival_rate = 0.6\nburst = "exponential(mean=1)"\n')
        return self.result("sim", "r.toml", "-n", "200K", *more, *settings(
            " ".join("scheduler." + key for key in keys.split())))

    def near(self, result, name, value):
        """Within about four standard errors, of an interval that is not wide."""
        low, high = result["intervals"][name]
        self.assertLess(high - low, 0.12 * value)
        self.assertAlmostEqual(result["stats"][name], value, delta=high - low)

    def test_blind_policies_equal_mm1(self):
        for keys in ("policy=fcfs", "policy=rr quantum=0.3", "policy=mlfq quantum=0.2 boost=5"):
            result = self.run_random(keys)
            self.near(result, "turnaround.mean", 2.5)
            self.assertAlmostEqual(result["exact"]["turnaround.mean"], 2.5)

    def test_fcfs_equals_mg1_and_a_switch_lengthens_each_service(self):
        self.near(self.run_random("burst=uniform(0,2)"), "wait.mean", 0.6 * (4 / 3) / 0.8)
        result = self.run_random("burst=1 switch_time=0.25 switch_after_idle=true")
        self.near(result, "wait.mean", 0.25 + 0.6 * 1.25**2 / 0.5)
        self.near(result, "switching", 0.15)

    def test_priorities_equal_their_formulas(self):
        for policy, waits in (("priority", (0.6 / 0.7, 0.6 / 0.7 / 0.4)),
                              ("preemptive_priority", (0.3 / 0.7, (1 + 0.6 / 0.4) / 0.7 - 1))):
            result = self.run_random(f"policy={policy} priorities=0.5,0.5")
            for name, wait in zip(("priority.1.wait.mean", "priority.2.wait.mean"), waits):
                self.near(result, name, wait)
                self.assertAlmostEqual(result["exact"][name], wait)

    def test_sjf_with_two_sizes_is_a_priority_queue(self):
        result = self.run_random("policy=sjf burst=discrete(values=[0.5,1.5],p=[0.5,0.5])")
        self.near(result, "wait.mean", 0.375 / 0.85 * (1 + 1 / 0.4) / 2)

    def test_bursts_with_io_make_a_jackson_network(self):
        result = self.run_random("bursts=3 burst=exponential(mean=1/3) io=2 policy=rr quantum=0.02",
                                 "--set", "run.seed=2")
        self.near(result, "turnaround.mean", 2.5 + 4)

    def test_an_overload_is_named_and_bounded(self):
        for keys in ("arrival_rate=1.5", "policy=rr quantum=0.5 switch_time=0.5"):
            result = self.run_random(keys, "--set", "run.most_present=2000")
            self.assertIn("overloaded", result["warnings"][0])
            self.assertEqual(result["stats"]["unfinished"], 2000)
            self.assertEqual(result["intervals"], {})

    def test_the_laws_hold_in_the_examples_and_a_result_repeats(self):
        for name, more, margin in (("scheduling", (), 1e-12), ("feedback", (), 1e-12),
                                   ("time-sharing", ("-n", "50K"), 0.005)):
            self.strata("sim", EXAMPLES / f"{name}.toml", *more, "--json", "first.json")
            first = json.loads((self.folder / "first.json").read_text())
            self.assertEqual(self.result("sim", "first.json"), first)
            stats = first["stats"]
            self.assertEqual(stats["arrivals"], stats["completions"] + stats["unfinished"])
            for level, time in (("in_system.mean", "turnaround.mean"), ("ready.mean", "wait.mean"),
                                ("utilization", "cpu_time.mean")):
                self.assertAlmostEqual(stats["throughput"] * stats[time] / stats[level], 1,
                                       delta=margin)


class Input(SchedulerTest):
    def test_tables_as_people_save_them(self):
        clean = self.schedule("job arrival bursts\nA 0 2.5 1 2\nB 1.5 3")["tables"]
        self.file("m.toml", '[scheduler]\njobs = "t.csv"\n')
        for content in (
                "\ufeffJOB;Arrival Time;Bursts\r\nA;0;2,5 1 2\r\n;;\r\nB;1,5;3",
                "Jobs of week 3\n\nProcess\tArrival (ms)\tCPU\tI/O\tCPU\nA\t0\t2.5\t1\t2\n"
                "B\t1.5\t3\t\t\n".encode("utf-16"),
                'name,cpu1,io1,cpu2,at\n"A","2,5",1,2,0 # first\nB,3,0,0,"1,5"\n',
                "| Job | Arrival | Burst |\n|---|---|---|\n| A | 0 | 2.5, 1, 2 |\n| B | 1.5 | 3 |",
                "Process ID  Arrival Time  Burst Time\nA  0  2.5 1 2\nB\t1.5  3\n"):
            with self.subTest(content):
                self.file("t.csv", content)
                self.assertEqual(self.result("sim", "m.toml")["tables"], clean)

    def test_what_is_left_out_or_doubtful_is_said(self):
        self.file("t.csv", b"job;burst;owner\nZo\xeb;1,500;x\nTotal;1,500;\n")
        result = self.result("sim", self.file("m.toml", '[scheduler]\njobs = "t.csv"\n'))
        self.assertEqual(result["stats"]["clock"], 1.5)
        for words in ('"owner" is not used', "not UTF-8", "left out", "decimal comma"):
            self.assertIn(words, " ".join(result["warnings"]))

    def test_a_title_and_a_column_with_no_heading_are_named(self):
        for table, words in (("P0 0 9\nWeek 3\njob burst\nA 5", '"P0 0 9" and 1 more'),
                             (",burst,arrival\n7,5,0", "a column with no heading")):
            warning, = self.schedule(table)["warnings"]
            self.assertIn(words, warning)
        self.assertEqual(self.schedule("+---+\n|burst|\n+---+\n|5|")["warnings"], [])

    def test_times_are_converted_to_the_unit_of_the_bursts(self):
        for header in ("Process,Arrival Time (s),Burst Time (ms)", "job,arrival_s,burst_ms",
                       "job,Arrival [Seconds],Burst in msec", "job arrival (s) burst ms"):
            rows = "\nP1,0,500\nP2,1,300".replace(",", "," if "," in header else " ")
            result = self.schedule(header + rows)
            self.assertEqual((result["stats"]["wait.mean"], result["stats"]["clock"]), (0, 1300))
            warning, = result["warnings"]
            self.assertIn("converted to ms", warning)
        self.check("cpu (ms),io (us),cpu (s)\n2,500,0.001", "", "P1 2 idle 2.5 P1 3.5", 0)
        for header in ("arrival (ms),burst (msec)", "Arrival (AT),Burst (BT)", "at,burst (ms)"):
            result = self.schedule(header + "\n1,2")
            self.assertEqual((result["stats"]["clock"], result["warnings"]), (3, []))
        self.refuses("sim", self.model("arrival (s),burst (cycles)\n1,2"), saying="one unit")
        self.refuses("sim", self.model("at,cpu (s),io (ms)\n1,2,0"), saying='"at" names none')

    def test_a_key_that_the_policy_ignores_gets_a_warning(self):
        for keys in ("policy=sjf quantum=2", "policy=rr quantum=2 boost=9", "levels=2",
                     "policy=mlfq quanta=1,2 quantum=3", "policy=mlfq quanta=1 boost=9",
                     "most_urgent=highest"):
            warning, = self.schedule("burst\n5", keys)["warnings"]
            self.assertIn(keys.split()[-1].split("=")[0] + " has no effect", warning)
        self.assertEqual(self.schedule("burst\n5", "policy=mlfq quantum=1 boost=9")["warnings"], [])
        self.assertEqual(self.result("sim", EXAMPLES / "scheduling.toml")["warnings"], [])
        unnamed = self.file("m.toml", '[scheduler]\nquantum = 2\njobs = "burst\\n5"\n')
        self.assertIn("fcfs has no quantum", self.result("sim", unnamed)["warnings"][0])

    def test_a_bad_table_is_refused_with_its_line(self):
        for table, *saying in (
                ("P1 0 5", "no header"), ("job,burst", "no rows"),
                ("job,arrival\nA,0", "line 1", 'no column "burst"'),
                ("job,arival,burst\nA,0,1", 'did you mean "arrival"'),
                ("job,burst\nA,1\nA,2", "line 3", "same job as line 2"),
                ("job,burst\nA,-1", "line 2", "from 1e-9"), ("job,burst\nA,0", "burst of 0"),
                ("job,burst\nA,5ms", "no unit"), ("job,burst\nA,nan", "plain number"),
                ("job,burst\nA,1 2", "ends with I/O"), ("job,burst\nA,2,5", "with a point"),
                ("job,arrival,burst\nA,,1", "no arrival"), ("cpu,cpu\n1,2", "out of turn"),
                ("arrival,burst\n1e12,1e-6", "14 digits")):
            with self.subTest(table):
                self.refuses("sim", self.model(table), saying=["m.toml:2", *saying])

    def test_bad_settings_are_refused(self):
        model = self.model("burst\n5")
        for keys, saying in (
                ("policy=ps", "the policies are"), ("policy=rr", "needs a quantum"),
                ("policy=mlfq", "needs its quanta"), ("policy=priority", 'no column "priority"'),
                ("quantum=4ms", "table's unit"), ("quanta=fcfs,2", "only the last"),
                ("policy=rr quantum=1e-8", "20 million"), ("arrival_rate=1", "not both"),
                ("policy=mlfq quanta=1,2 levels=1", "does not fit"), ("jobs=no.csv", "no file"),
                ("jobs= arrival_rate=1", "scheduler.burst is missing"),
                ("jobs= arrival_rate=1 burst=0", "mean of 0"),
                ("jobs= arrival_rate=1 burst=list(1,2)", "go in a table")):
            with self.subTest(keys):
                self.refuses("sim", model, saying=saying, *settings(
                    " ".join("scheduler." + key for key in keys.split())))
