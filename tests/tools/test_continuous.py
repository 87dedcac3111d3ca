"""Differential, difference and static equations, against their closed forms."""
import cmath
import csv
import json
import math
import random

from command import FIXTURES, settings
from continuous import EXAMPLES, METHODS, ContinuousTest, column, toml


def wheel(damping, mass=2, stiffness=50):
    """The response to a unit step."""
    middle = -damping / (2 * mass)
    spread = cmath.sqrt(middle ** 2 - stiffness / mass)
    if spread == 0:
        return lambda t: 1 - (1 - middle * t) * math.exp(middle * t)
    a, b = middle + spread, middle - spread
    return lambda t: (1 + (b * cmath.exp(a * t) - a * cmath.exp(b * t)) / (a - b)).real


class Wheel(ContinuousTest):
    def forms(self):
        return [(form, damping) for form in ("wheel", "wheel-blocks") for damping in (4, 20, 50)]

    def test_each_damping_meets_the_closed_form_as_equations_and_as_blocks(self):
        for form, damping in self.forms():
            for method in METHODS[1:]:
                with self.subTest(form=form, damping=damping, method=method):
                    result = self.example(form, f"parameters.D={damping} solver.method={method}")
                    self.assertLess(self.error(result, "x", wheel(damping)), 1e-6)

    def test_halving_the_step_cuts_the_error_by_the_methods_order(self):
        for form, damping in self.forms():
            for method, step, gain in (("rk4", 0.005, 16), ("euler", 0.002, 2)):
                coarse, fine = (self.error(self.example(
                    form, f"parameters.D={damping} solver.method={method} solver.step={length}"),
                    "x", wheel(damping)) for length in (step, step / 2))
                self.assertAlmostEqual(coarse / fine, gain, delta=gain / 12)

    def test_the_overshoot_and_the_mean_do_not_depend_on_where_steps_fall(self):
        stats = self.example("wheel", "output.every=5")["stats"]
        self.assertAlmostEqual(stats["x.max"], 1 + math.exp(-math.pi / math.sqrt(24)), delta=1e-8)
        # The equation, integrated over the run.
        self.assertAlmostEqual(
            stats["x.mean"], 1 - (2 * stats["x'.final"] + 4 * stats["x.final"]) / 250, delta=1e-8)


class Differential(ContinuousTest):
    def test_random_equations_of_any_order_follow_their_modes(self):
        dice = random.Random(1)
        for order in range(1, 8):
            roots = [dice.uniform(-2, 0.3) for _ in range(order)]
            weights = [dice.uniform(-1, 1) for _ in roots]
            factors = [10 ** dice.uniform(-9, 9)]
            for root in roots:
                factors = [a - root * b for a, b in zip([0] + factors, factors + [0])]
            names = ["y" + "'" * k for k in range(order + 1)]
            terms = [f"({factor!r})*{name}" for factor, name in zip(factors, names)]
            dice.shuffle(terms)
            start = {names[k]: sum(w * r ** k for w, r in zip(weights, roots))
                     for k in range(order)}
            result = self.sim(f"run.until=3 solver.method={dice.choice(METHODS[1:])}",
                              initial=start,
                              equations={"a": f"{terms[0]} = -({' + '.join(terms[1:])})"})
            self.assertLess(self.error(result, "y", lambda t: sum(
                w * math.exp(r * t) for w, r in zip(weights, roots))), 1e-8, order)

    def test_equations_come_in_any_order_and_give_whatever_is_left_to_them(self):
        dice = random.Random(2)
        laws = ["V = R*i + u", "i = C*u'", "heat' = loss", "loss = R*i^2"]
        for _ in range(8):
            dice.shuffle(laws)
            result = self.sim("run.until=3", parameters={"R": "2*C", "C": 0.5, "V": 3},
                              equations=dict(zip("abcd", laws)))
            self.assertLess(self.error(result, "i", lambda t: 3 * math.exp(-2 * t)), 1e-8)
            self.assertAlmostEqual(result["stats"]["heat.final"], 2.25 * (1 - math.exp(-12)))

    def test_euler_takes_the_steps_that_one_takes_by_hand(self):
        result = self.sim("run.until=1 solver.method=euler solver.step=0.25 output.every=0.25",
                          equations={"x'": "x"}, initial={"x": 1})
        self.assertEqual(column(result, "x"), [1.25 ** k for k in range(5)])

    def test_the_stiff_method_takes_long_steps_where_the_adaptive_one_is_refused(self):
        model = {"equations": {"x'": "-1e9*(x - cos(t)) - sin(t)"}, "initial": {"x": 1}}
        result = self.sim("run.until=3 solver.method=stiff", **model)
        self.assertLess(self.error(result, "x", math.cos), 1e-8)
        self.assertLess(result["stats"]["solver.steps"], 2000)
        self.refused("solver.method=stiff", "run.until=3", **model)

    def test_the_stiff_method_keeps_its_order_when_a_rate_depends_on_time(self):
        result = self.sim("run.until=10 solver.method=stiff solver.step=10 solver.tolerance=1e-8",
                          equations={"x'": "-x + cos(t) + sin(t)"})
        self.assertLess(self.error(result, "x", math.sin), 1e-7)
        self.assertLess(result["stats"]["solver.steps"], 1000)

    def test_a_tighter_tolerance_gives_a_smaller_error(self):
        loose, tight = (self.error(self.example("wheel", f"solver.step=5 solver.tolerance={each}"),
                                   "x", wheel(4)) for each in (1e-4, 1e-9))
        self.assertLess(tight, 1e-8)
        self.assertGreater(loose, 1e-7)

    def test_predators_and_prey_keep_their_invariant(self):
        levels = [0.02 * row["prey"] - 0.5 * math.log(row["prey"]) + 0.1 * row["predators"]
                  - math.log(row["predators"])
                  for row in self.example("predators")["tables"]["trajectory"]]
        self.assertLess(max(levels) - min(levels), 1e-8)

    def test_a_multiplier_block_gives_the_logistic_curve(self):
        result = self.sim("run.until=8", blocks={
            "x": "integrator(growth, initial=0.1)", "growth": "Multiplier(x, room)",
            "room": "adder(1, minus)", "minus": "sign-changer(x)"})
        self.assertLess(self.error(result, "x", lambda t: 1 / (1 + 9 * math.exp(-t))), 1e-8)

    def test_inputs_are_integrated_exactly_across_their_corners(self):
        self.file("load.csv", "Load\r\nwhen;watts\r\n0,5;-1\r\n1,5;3\r\n")
        for text, area, last in (
                ("step(at=0.333, size=2*(k + 1))", 6 * 2.667, 6), ("step", 3, 1),
                ("ramp(1.01, k)", 1.99 ** 2, 3.98), ("pulse(at=0.11, width=0.3, period=1)", 0.9, 0),
                ("sine(amplitude=2, period=4, offset=1)", 3 + 4 / math.pi, -1),
                ("sine(omega=k, phase=pi/2)", math.sin(6) / 2, math.cos(6)),
                ("sine(frequency=1/6)", 6 / math.pi, 0), ("t^2", 9, 9),
                ("table(times=[1, 2.01, 2.01], values=[1, 3, 5])", 1 + 2.02 + 4.95, 5),
                ("table([0, 1.01], [2, 4], between=hold)", 2.02 + 4 * 1.99, 4),
                ("table(file=load.csv, times=when, values=watts)", -0.5 + 1 + 4.5, 3)):
            for method in METHODS[1:]:
                with self.subTest(text, method=method):
                    stats = self.sim(f"run.until=3 solver.method={method}", parameters={"k": 2},
                                     inputs={"u": text}, equations={"x'": "u(t)"})["stats"]
                    self.assert_near([stats["x.final"], stats["u.final"]], [area, last], 1e-9)


class Difference(ContinuousTest):
    def test_every_way_of_writing_fibonacci_gives_his_numbers(self):
        for text in ("F[n+2] = F[n+1] + F[n]", "F[t] = F[t-1] + F[t - 2]", "F = F[n-1] + F[n-2]",
                     "F[k+1] - F[k] - F[k-1] = 0"):
            result = self.sim("run.until=7", equations={"a": text}, initial={"F": 0, "F[1]": 1})
            self.assertEqual(column(result, "F"), [0, 1, 1, 2, 3, 5, 8, 13], text)

    def test_random_recurrences_agree_with_a_loop(self):
        dice = random.Random(3)
        for _ in range(10):
            a, b, c = (round(dice.uniform(-0.6, 0.6), 3) for _ in range(3))
            lag = dice.randrange(1, 5)
            x, y = {-lag: 2, 0: 1}, {}
            for n in range(21):
                y[n] = c * y.get(n - 1, 0) + x[n] + n
                x[n + 1] = a * x.get(n - lag, 0) + b * y[n]
            result = self.sim("run.until=2 solver.period=0.1", initial={"x": 1, f"x[-{lag}]": 2},
                              equations={"x[n+1]": f"{a}*x[n-{lag}] + {b}*y[n]",
                                         "y[n]": f"{c}*y[n-1] + x[n] + n"})
            self.assert_near(column(result, "y"), [y[n] for n in range(21)], 1e-12)

    def test_the_cobweb_swings_about_the_clearing_price(self):
        self.assert_near(column(self.example("cobweb"), "P"),
                         [18 - 13 * (-2 / 3) ** (n + 1) for n in range(21)], 1e-12)

    def test_a_sampled_controller_holds_its_output_between_periods(self):
        result = self.sim("run.until=2 solver.period=0.5 output.every=0.5", initial={"x": 1},
                          equations={"x'": "u", "u[n]": "-x[n]", "before": "x[n-1]"})
        self.assert_near(column(result, "x"), [0.5 ** n for n in range(5)], 1e-12)
        self.assert_near(column(result, "before"), [0, 1, 0.5, 0.25, 0.125], 1e-12)


class Static(ContinuousTest):
    def test_the_market_settles_where_it_clears(self):
        dice = random.Random(4)
        for _ in range(4):
            a, b, c, d = dice.uniform(50, 900), dice.uniform(2, 9), dice.uniform(-9, 40), 3.5
            keys = f"parameters.a={a} parameters.b={b} parameters.c={c} parameters.d={d}"
            for name, more in (("market", ""), ("market", " solver.method=equilibrium"),
                               ("market-static", "")):
                self.assertAlmostEqual(self.example(name, keys + more)["stats"]["P.final"],
                                       (a - c) / (b + d), delta=1e-6)

    def test_models_in_time_can_be_solved_for_their_rest(self):
        for name, key, rest in (("wheel", "x", 1), ("wheel-blocks", "x", 1), ("cobweb", "P", 18)):
            self.assertAlmostEqual(
                self.example(name, "solver.method=equilibrium")["stats"][key + ".final"], rest)

    def test_random_systems_of_any_scale_are_solved(self):
        dice = random.Random(5)
        for size in (1, 2, 3, 5, 8, 20) * 2:
            roots = [dice.choice((-1, 1)) * 10 ** dice.uniform(-4, 6) for _ in range(size)]
            equations = {}
            for i in range(size):
                scale = 10 ** dice.uniform(-6, 6)
                row = [scale * (dice.uniform(-1, 1) + size * (i == j)) for j in range(size)]
                equations[f"e{i}"] = " + ".join(
                    f"({a / roots[j]!r})*x{j}" for j, a in enumerate(row)) + f" = {sum(row)!r}"
            result = self.sim(equations=equations)
            self.assert_near([result["stats"][f"x{j}.final"] / roots[j] for j in range(size)],
                             [1] * size, 1e-9)
            self.assertEqual(result["warnings"], [])

    def test_a_guess_chooses_among_roots(self):
        circle = {"a": "x^2 + y^2 = 25", "b": "y = x + 1"}
        for guess, root in ((2, 3), (-9, -4)):
            self.assertAlmostEqual(
                self.sim(equations=circle, initial={"x": guess})["stats"]["x.final"], root)

    def test_no_solution_is_refused_and_many_are_warned_of(self):
        for equations in ({"a": "x^2 = -1"}, {"a": "exp(x) = 0"},
                          {"a": "x + y = 1", "b": "x + y - 2 = 0"}):
            self.refused("no equilibrium was found", equations=equations)
        result = self.sim(equations={"a": "x + y = 2", "b": "3*x + 3*y = 6"})
        self.assertIn("may not fix", result["warnings"][0])


class Formulas(ContinuousTest):
    def values(self, formulas):
        names = [f"p{i}" for i in range(len(formulas))]
        stats = self.sim("run.until=1 output.every=1 solver.step=1", parameters={"x": 3, "y": -0.5},
                         equations=dict(zip(names, formulas)))["stats"]
        return [stats[name + ".final"] for name in names]

    def test_random_arithmetic_agrees_with_python(self):
        dice = random.Random(6)

        def formula(depth):
            if depth == 0:
                return dice.choice(("x", "y", "-x", "2", "1.5", "3e-1", "pi", "x**2", "-y**3"))
            a, b = formula(depth - 1), formula(dice.randrange(depth))
            return dice.choice((f"{a} + {b}", f"{a}-{b}", f"{a}*{b}", f"({a})/7", f"-({a})",
                                f"max({a}, {b})", f"sin({a})", f"floor({a})", f"({a} < {b})",
                                f"atan2({a}, 2)", f"abs({a})**0.5"))
        formulas = [formula(4) for _ in range(200)]
        for text, found in zip(formulas, self.values(formulas)):
            self.assertAlmostEqual(found, eval(text, {**vars(math), "x": 3, "y": -0.5}), msg=text)

    def test_precedence_and_the_forms_that_python_lacks(self):
        known = {"2^3^2": 512, "-x^2": -9, "2^-1": 0.5, "x > 1 ? 4 : 5": 4, "if(y > 0, 1, 2)": 2,
                 "x > 1 and y > 1 or x == 3": 1, "not(x)": 0, "mod(-1, x)": 2, "log2(8)": 3,
                 "clamp(x, 0, 2)": 2, "floor((x + 0)/3)": 1, "ln(e)": 1, "x \u2212 2\u00d7y": 4,
                 "--x": 3, "x - -+y": 2.5}
        self.assertEqual(dict(zip(known, self.values(list(known)))), known)


class Results(ContinuousTest):
    def test_the_csv_is_the_trajectory_and_the_path_has_every_step(self):
        self.strata("sim", EXAMPLES / "wheel.toml", "--csv", "rows.csv", "--path", "steps.csv",
                    *settings("output.every=0.1 solver.method=rk4 solver.step=0.05"))
        rows, steps = (list(csv.reader((self.folder / name).read_text().splitlines()))
                       for name in ("rows.csv", "steps.csv"))
        self.assertEqual(rows[0], ["time", "x", "x'", "F"])
        self.assertEqual([row[0] for row in rows[1:]], [f"{k / 10:g}" for k in range(51)])
        self.assertEqual((len(steps), steps[-1]), (102, rows[-1]))

    def test_a_saved_result_repeats_its_run(self):
        for path in sorted(EXAMPLES.glob("*.toml")) + [FIXTURES / "continuous-v1.toml"]:
            first = self.result("sim", path)
            self.assertEqual(self.result("sim", self.file("r.json", json.dumps(first))), first)

    def test_the_first_version_of_the_file_still_opens(self):
        stats = self.stats("sim", FIXTURES / "continuous-v1.toml")
        self.assert_near([stats[name] for name in ("x.final", "total.final", "area.final",
                                                   "mode.final", "disk.response.mean")],
                         [8 * math.exp(-2), 3, 6, 2 * math.log(2), 0.25], 1e-8)

    def test_a_file_from_windows_gives_the_same(self):
        text = (EXAMPLES / "wheel.toml").read_text().replace("\n", "\r\n").replace(" = ", "\t=\t")
        self.assertEqual(self.stats("sim", self.file("w.toml", text.encode("utf-16"))),
                         self.example("wheel")["stats"])

    def test_the_listed_statistics_are_those_of_a_run(self):
        for name in ("ball", "market-static", "hot-server"):
            listed = self.strata("list", "statistics", "--for", EXAMPLES / f"{name}.toml").text
            self.assertEqual({line.split()[0] for line in listed.splitlines()},
                             set(self.example(name)["stats"]))


class BadInput(ContinuousTest):
    def test_a_fault_in_the_equations_is_named_with_its_line(self):
        for equations, saying in (
                ({"x'": "-rat*x"}, ['m.toml:4', 'undefined variable "rat"', '"rate"']),
                ({"a": "x'' + D*x' = 0"}, 'undefined variable "D"'),
                ({"a": "dx/dt = 1"}, "write x'"),
                ({"x'": "a", "a": "b + 1", "b": "2*a"},
                 ["m.toml:5", "algebraic loop: a needs b, which needs a"]),
                ({"x'": "x' / 2"}, "algebraic loop"),
                ({"a[n]": "b[n]", "b[n]": "a[n] + a[n-1]"}, "algebraic loop"),
                ({"a": "x' = 1", "b": "x' = 2"}, ["m.toml:5", "two equations", "m.toml:4"]),
                ({"a": "x' + y' = 1"}, "no equation is left to give y'"),
                ({"a": "x'^2 = 1"}, "not linear"), ({"a": "x' + sin(x') = 1"}, "not linear"),
                ({"x'": "1", "rate": "2"}, "nothing to define"), ({"x'": "rate'"}, "no derivative"),
                ({"x'": "2x"}, "operator such as * is missing"), ({"x'": "1,5"}, "write 1.5"),
                ({"x'": "sqr(x)"}, 'did you mean "sqrt"'), ({"x'": "(x"}, "not closed"),
                ({"x[n+1]": "x[0]"}, "an index is n"), ({"x'": "x[n+1]"}, "lies ahead"),
                ({"x'": "time"}, "the time is t"),
                ({"x'": "sqrt(1 - t)"}, ["m.toml:4", "x' is not a number at time 1"])):
            with self.subTest(equations):
                self.refused(saying, "run.until=2", parameters={"rate": 1}, equations=equations)

    def test_a_solution_that_blows_up_is_named_under_every_method(self):
        for method in METHODS:
            for rate in ("x^2", "exp(x)", "300*x"):
                self.refused(["blows up", "x"], f"run.until=2 solver.method={method}",
                             equations={"x'": rate}, initial={"x": 1})
        self.refused(["blows up", "solver.step is too long"],
                     "run.until=9 solver.method=euler solver.step=0.01",
                     equations={"x'": "-1000*x"}, initial={"x": 1})
        self.refused("blows up", "run.until=99", equations={"x[n+1]": "x^2"}, initial={"x": 2})

    def test_faults_in_blocks_inputs_and_keys(self):
        plain = {"equations": {"x'": "1"}, "run": {"until": 1}}
        for tables, saying in (
                ({"blocks": {"y": "integrater(x)"}}, 'did you mean "integrator"'),
                ({"blocks": {"y": "multiplier(x)"}}, "multiplier(a, b)"),
                ({"blocks": {"y": "adder(x, z)", "z": "sign_changer(y)"}}, "algebraic loop"),
                ({"inputs": {"u": "stepp(1)"}}, 'did you mean "step"'),
                ({"inputs": {"u": "table([2, 1], [1, 1])"}}, "must not fall"),
                ({"inputs": {"u": "table([1, 2], [1])"}}, "2 times and 1 values"),
                ({"inputs": {"u": "pulse(at=0.5, width=1e-30, period=1e-20)"}}, "most_steps"),
                ({"parameters": {"a": "b", "b": "a"}}, "depends on itself"),
                ({"parameters": {"a": "1/(1 - 1)"}}, "infinite"),
                ({"parameters": {"t": 1}}, "t is the time"),
                ({"initial": {"x'": 1}}, "takes no initial value"),
                ({"initial": {"X": 1}}, 'did you mean "initial.x"'),
                ({"solver": {"step": 1e-12}}, "most_steps"),
                ({"output": {"every": 1e-9}}, "2 million"),
                ({"output": {"variables": ["y"]}}, 'undefined variable "y"'),
                ({"run": {}}, "--until")):
            with self.subTest(tables):
                self.refused(saying, **{**plain, **tables})
        self.refused('is "b" an undefined variable', equations={"x": "2*b", "y": "x"})
        self.refuses("sim", self.file("p.toml", "[equations]\nx' = \"1\"\n"),
                     saying=["p.toml:2", "a prime goes in quotes"])

    def test_a_misspelt_parameter_on_the_command_line_is_refused(self):
        for key, saying in (("parameters.d", 'did you mean "D"'), ("D", '"parameters.D"')):
            self.refuses("sim", EXAMPLES / "wheel.toml", "--set", key + "=3", saying=saying)

    def test_damaged_models_never_crash(self):
        dice = random.Random(7)
        for _ in range(60):
            text = list("x'' + k*x'(t) = u[n-1] - max(x, 2)^2; u[n] = x > 1 ? 1 : k")
            for _ in range(dice.randrange(1, 3)):
                text[dice.randrange(len(text))] = dice.choice(["", *"'[]()=,;nxt0 "])
            done = self.strata("sim", self.file("m.toml", toml(
                parameters={"k": 1}, equations={"a": "".join(text)}, run={"until": 2})),
                status=Either())
            self.assertTrue(done.returncode == 0 or "m.toml" in done.errors, done.errors)


class Either:
    """Equals the exit status of a run, and of a refusal."""

    def __eq__(self, status):
        return status in (0, 1)


class UnusedKeys(ContinuousTest):
    def test_a_key_that_the_method_ignores_gets_a_warning(self):
        for name, keys in (("wheel", "solver.method=rk4 solver.tolerance=1e-3"),
                           ("cobweb", "solver.tolerance=1e-3"), ("wheel", "run.seed=2"),
                           ("market", "solver.method=equilibrium solver.step=0.1")):
            warning, = self.example(name, keys)["warnings"]
            self.assertIn(keys.split()[-1].split("=")[0] + " has no effect", warning)
        self.assertEqual(self.example("wheel", "solver.tolerance=1e-3")["warnings"], [])
