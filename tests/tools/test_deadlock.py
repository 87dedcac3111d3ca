"""Deadlock, against textbook cases, brute force and queueing theory."""
import itertools
import json
import random

from command import ROOT, CommandTest, settings

EXAMPLES = ROOT / "examples/os"


def spaced(counts):
    return " ".join(map(str, counts))


def plus(one, other, times=1):
    return [a + times * b for a, b in zip(one, other)]


def can_finish(order, free, held, asks):
    for process in order:
        if min(plus(free, asks[process], -1)) < 0:
            return False
        free = plus(free, held[process])
    return True


def never_finish(free, held, asks):
    """By trying every order of every set of processes."""
    everyone = range(len(held))
    return set(everyone) - {process for size in everyone
                            for order in itertools.permutations(everyone, size + 1)
                            if can_finish(order, free, held, asks) for process in order}


class DeadlockTest(CommandTest):
    def model(self, keys, **tables):
        return self.file("m.toml", f"[deadlock]\n{keys}\n" + "".join(
            f'{name} = """\n{table}\n"""\n' for name, table in tables.items()))

    def outcomes(self, *words):
        return " ".join(f"{row['step']}:{row['outcome']}"
                        for row in self.result("sim", *words)["tables"]["steps"])


class Doubts(DeadlockTest):
    def test_steps_that_are_numbered_out_of_order_get_a_warning(self):
        for numbers, count in (((1, 2), 0), ((2, 1), 1)):
            steps = "step,process,action,resources\n{},P,request,A\n{},Q,request,A".format(*numbers)
            warnings = self.result("sim", self.model("available = [1]", steps=steps))["warnings"]
            self.assertEqual(["order of the rows" in each for each in warnings], [True] * count)

    def test_recovery_gets_a_warning_where_no_deadlock_can_arise(self):
        for policy, count in (("detection", 0), ("ordering", 1), ("banker", 1)):
            result = self.result("sim", EXAMPLES / "deadlock.toml",
                                 *settings(f"deadlock.policy={policy} deadlock.recovery=abort"))
            self.assertEqual(["recovery has no effect" in each for each in result["warnings"]],
                             [True] * count)


class KnownCases(DeadlockTest):
    def test_the_textbook_banker(self):
        tables = self.result("sim", EXAMPLES / "banker.toml")["tables"]
        self.assertEqual(tables["safe_sequence"], ["P1", "P3", "P4", "P0", "P2"])
        self.assertEqual([(row["outcome"], row["detail"].split(",")[0], row["available"])
                          for row in tables["steps"]],
                         [("granted", "safe sequence P1", "2 3 0"),
                          ("waits", "not available", "2 3 0"), ("waits", "unsafe", "2 3 0")])

    def test_the_textbook_detection(self):
        state = ("process allocation request\nA B C A B C\nP0 0 1 0 0 0 0\nP1 2 0 0 2 0 2\n"
                 "P2 3 0 3 0 0 {}\nP3 2 1 1 1 0 0\nP4 0 0 2 0 0 2")
        for more, deadlocked in ((0, 0), (1, 4)):
            model = self.model("resources = { A = 7, B = 2, C = 6 }", state=state.format(more))
            self.assertEqual(self.stats("sim", model)["deadlocked"], deadlocked)

    def test_opposite_orders_under_each_policy(self):
        for keys, outcomes in (
                ("policy=detection", "1:granted 2:granted 3:waits 4:deadlock"),
                ("recovery=abort",
                 "1:granted 2:granted 3:waits 4:deadlock 4:aborted 3:resumed 5:finished"),
                ("policy=ordering",
                 "1:granted 2:granted 3:waits 4:refused 6:finished 3:resumed 5:finished"),
                ("policy=banker",
                 "1:granted 2:waits 3:granted 5:finished 2:resumed 4:granted 6:finished")):
            self.assertEqual(self.outcomes(EXAMPLES / "deadlock.toml", "--set", "deadlock." + keys),
                             outcomes)

    def test_a_cycle_with_a_spare_holder_is_no_deadlock(self):
        model = self.model("resources = { R1 = 2, R2 = 2 }", state=(
            "process,holds,wants\nP1,R2,R1\nP2,R1,\nP3,R1,R2\nP4,R2,"))
        self.assertIn("No deadlock", self.strata("sim", model).text)

    def test_requests_that_break_a_rule_are_refused(self):
        model = self.model("available = [3]", state="process,allocation,maximum\nP,1,2",
                           steps="process,action,resources\nP,request,2\nP,request,9\nP,release,3")
        self.assertEqual(self.outcomes(model), "1:refused 2:refused 3:released")


class BruteForce(DeadlockTest):
    def test_safe_states(self):
        dice = random.Random(1)
        safe = 0
        for _ in range(120):
            kinds, count = dice.randint(1, 3), dice.randint(1, 5)
            held, need = ([[dice.randint(0, most) for _ in range(kinds)] for _ in range(count)]
                          for most in (2, 4))
            free = [dice.randint(0, 3) for _ in range(kinds)]
            result = self.result("sim", self.model(
                f"available = {free}", state="process,allocation,max\n" + "\n".join(
                    f"{i},{spaced(held[i])},{spaced(plus(held[i], need[i]))}"
                    for i in range(count))))
            self.assertEqual(result["stats"]["safe"], not never_finish(free, held, need))
            if result["stats"]["safe"]:
                order = list(map(int, result["tables"]["safe_sequence"]))
                self.assertEqual(sorted(order), list(range(count)))
                self.assertTrue(can_finish(order, free, held, need))
                safe += 1
        self.assertTrue(20 < safe < 100)

    def follow(self, policy, total, maxima, tables):
        """Keeps the state itself, and checks each outcome against it."""
        free, held, wants = total, [[0] * 3 for _ in maxima], [[0] * 3 for _ in maxima]

        def grantable(process, units):
            after = [plus(own, units, i == process) for i, own in enumerate(held)]
            return min(plus(free, units, -1)) >= 0 and not (policy == "banker" and never_finish(
                plus(free, units, -1), after, [plus(m, a, -1) for m, a in zip(maxima, after)]))

        def deadlocked():
            return {each for each in never_finish(free, held, wants) if any(held[each])}

        for row in tables["steps"]:
            process, outcome = int(row["process"]), row["outcome"]
            units = list(map(int, row["resources"].split()))
            if outcome != "resumed":
                self.assertFalse(any(wants[process]))
                self.assertFalse(any(any(w) and grantable(i, w) for i, w in enumerate(wants)))
            if row["action"] == "request":
                first = next(i for i, count in enumerate(units) if count)
                self.assertEqual(outcome == "refused",
                                 policy == "ordering" and any(held[process][first:]))
                if outcome != "refused":
                    self.assertEqual(outcome in ("granted", "resumed"), grantable(process, units))
            if outcome in ("granted", "resumed"):
                free, held[process] = plus(free, units, -1), plus(held[process], units)
                wants[process] = [0] * 3
            elif outcome in ("waits", "deadlock"):
                before, wants[process] = deadlocked(), units
                if not before:
                    self.assertEqual(outcome == "deadlock", bool(deadlocked()))
                cycle = [edge for edge in tables["cycles"] if edge["step"] == row["step"]]
                self.assertEqual(outcome == "deadlock", len(cycle) > 1)
                for edge, following in zip(cycle, cycle[1:] + cycle[:1]):
                    resource = "ABC".index(edge["waits_for"])
                    self.assertIn(int(edge["process"]), deadlocked())
                    self.assertTrue(wants[int(edge["process"])][resource])
                    self.assertTrue(held[int(following["process"])][resource])
            elif outcome != "refused":
                back = held[process] if outcome == "finished" else [*map(min, units, held[process])]
                free, held[process] = plus(free, back), plus(held[process], back, -1)
                if outcome == "finished":
                    maxima = [[0] * 3 if i == process else m for i, m in enumerate(maxima)]
            self.assertEqual(row["available"], spaced(free))
        return len(deadlocked())

    def test_random_steps_under_each_policy(self):
        dice = random.Random(2)
        deadlocks = 0
        for _ in range(50):
            total = [dice.randint(1, 3) for _ in range(3)]
            own, maxima, lines = [[0] * 3] * 4, [[0] * 3] * 4, ["process,action,resources"]
            for _ in range(20):
                process, sign = dice.randrange(4), dice.choice((1, 1, 1, -1))
                room = plus(total, own[process], -1) if sign > 0 else own[process]
                units = [dice.randint(0, most) * dice.randint(0, 1) for most in room]
                if any(units):
                    own[process] = plus(own[process], units, sign)
                    maxima[process] = list(map(max, maxima[process], own[process]))
                    lines.append(f"{process},{'request' if sign > 0 else 'release'},"
                                 + spaced(units))
            model = self.model(f"available = {total}",
                               steps="\n".join(lines + [f"{i},finish" for i in range(4)]))
            for policy in ("detection", "ordering", "banker"):
                with self.subTest(policy=policy, total=total, lines=lines):
                    result = self.result("sim", model, "--set", f"deadlock.policy={policy}")
                    stats = result["stats"]
                    stuck = self.follow(policy, total, maxima, result["tables"])
                    self.assertEqual(stats["deadlocked"], stuck)
                    self.assertEqual(stats["waiting"] > 0, stuck > 0)
                    self.assertTrue(policy == "detection" or stuck == 0)
                    self.assertEqual(stats["requests"],
                                     stats["grants"] + stats["refusals"] + stats["waiting"])
                    deadlocks += stuck > 0
        self.assertGreater(deadlocks, 5)


class RandomJobs(DeadlockTest):
    def run_random(self, keys, *more):
        return self.result("sim", self.model(f'work = "exponential(mean=1)"\n{keys}'), *more)

    def near(self, result, name, value):
        low, high = result["intervals"][name]
        self.assertLess(high - low, 0.12 * value)
        self.assertAlmostEqual(result["stats"][name], value, delta=high - low)

    def test_single_requests_make_an_mm2_queue(self):
        result = self.run_random("resources = { A = 2 }\nrequests = 1\narrival_rate = 1")
        self.near(result, "turnaround.mean", 4 / 3)

    def test_jobs_that_need_everything_make_an_mg1_queue(self):
        for policy in ("ordering", "banker"):
            result = self.run_random(
                f'resources = {{ A = 1, B = 1 }}\narrival_rate = 0.25\npolicy = "{policy}"')
            self.near(result, "wait.mean", 0.25 * 6 / (2 * 0.5))

    def test_deadlocks_come_at_the_rate_worked_by_hand(self):
        # Two at a time from an endless backlog, each wanting both instances. When one holds both
        # and leaves, two hold one each; then one asks, and the other's request is a deadlock.
        # So each job that finishes costs one that is aborted.
        stats = self.run_random("resources = { A = 2 }\nprocesses = 2\narrival_rate = 5",
                                "-n", "20K")["stats"]
        self.assertAlmostEqual(stats["deadlock_probability"], 0.5, delta=0.002)
        self.assertAlmostEqual(stats["throughput"], 1 / (0.5 + 1 + 1), delta=0.01)

    def test_an_overload_is_named_and_bounded(self):
        result = self.run_random("resources = { A = 1 }\narrival_rate = 2",
                                 "--set", "run.most_present=2000")
        self.assertIn("overloaded", result["warnings"][0])
        self.assertEqual(result["stats"]["unfinished"], 2000)

    def test_the_laws_hold_in_the_example_and_only_detection_deadlocks(self):
        for policy in ("detection", "ordering", "banker"):
            stats = self.stats("sim", EXAMPLES / "locks.toml", "-n", "40K",
                               *settings(f"deadlock.policy={policy}"))
            self.assertEqual(stats["losses"] > 0, policy == "detection")
            self.assertEqual(stats["arrivals"],
                             stats["completions"] + stats["losses"] + stats["unfinished"])
            leaving = stats["throughput"] / (1 - stats["deadlock_probability"])
            self.assertAlmostEqual(leaving * stats["stay.mean"] / stats["in_system.mean"], 1,
                                   delta=0.005)
            for name, instances in (("resource.stock.", 1), ("resource.buffers.", 3)):
                self.assertAlmostEqual(stats[name + "throughput"] * stats[name + "hold.mean"],
                                       instances * stats[name + "utilization"], delta=0.002)


class Input(DeadlockTest):
    def test_a_result_repeats(self):
        for name, *more in (("banker",), ("deadlock",), ("locks", "-n", "5K")):
            self.strata("sim", EXAMPLES / f"{name}.toml", *more, "--json", "first.json")
            self.assertEqual(self.result("sim", "first.json"),
                             json.loads((self.folder / "first.json").read_text()))

    def test_tables_as_people_save_them(self):
        self.file("s.csv", "\ufeffPROCESS;Allocation;;Max;\r\n;A;B;A;B\r\nP0;1;0;3;2\r\n")
        for steps in ("Step;Process;Action;Resource;Count\n1;p0;Requests;a;2",
                      'process,action,resources\nP0,request,"(2, 0)"',
                      "process action resources\nP0 lock A=2", "pid|op|resource\nP0|req|2 A"):
            self.file("t.csv", steps)
            model = self.model('available = [2, 2]\nstate = "s.csv"\nsteps = "t.csv"')
            row, = self.result("sim", model)["tables"]["steps"]
            self.assertEqual((row["outcome"], row["available"]), ("granted", "0 2"))

    def test_bad_steps_are_refused_with_their_line(self):
        for row, saying in (("P,take,A", "request, release or finish"), ("P,request,C", "A or B"),
                            ("P,request,1", "a count for each"), ("P,request,", "no resources"),
                            ("P,request,A 2", "write 2 A"), ("P,request,-1 0", "whole number"),
                            ("P,release,A", "more than its process has asked"),
                            ("P,finish,A", "releases all"), ("Q,request,A", "finished on line 2")):
            model = self.model("resources = { A = 1, B = 1 }",
                               steps=f"process,action,resources\nQ,finish\n{row}")
            self.refuses("sim", model, saying=["m.toml:3", "line 3", saying])

    def test_bad_states_are_refused(self):
        for keys, row, saying in (
                ("available = [1]", "P,2,1", "more than its maximum"),
                ("available = [1]", "P,1,1\np,1,1", "second time"),
                ("available = [1]", "P,1,", "empty cell"),
                ("resources = { A = 1 }", "P,2,2", "hold 2 of A"),
                ("resources = { A = 3 }\navailable = [1]", "P,1,2", "does not add up"),
                ('resources = ["A"]', "P,1,1", "each with its instances"),
                ("", "P,1,1", "no resources")):
            self.refuses("sim", self.model(keys, state=f"process,allocation,maximum\n{row}"),
                         saying=["m.toml", saying])
