"""`strata fit` and `strata random`, and the reading of data files."""
import gzip
import random
import re

from command import CommandTest


def lines(values):
    return "".join(f"{value}\n" for value in values)


def sample(draw, count=3000):
    dice = random.Random(4)
    return [draw(dice) for _ in range(count)]


class Fit(CommandTest):
    def fit(self, values, *words):
        return self.result("fit", self.file("data.txt", lines(values)), *words)

    def test_the_true_family_ranks_first_with_its_parameters(self):
        for family, parameters, draw in (
                ("exponential", [4], lambda dice: dice.expovariate(0.25)),
                ("normal", [10, 3], lambda dice: dice.gauss(10, 3)),
                ("lognormal", [1, 0.8], lambda dice: dice.lognormvariate(1, 0.8)),
                ("gamma", [2.5, 3], lambda dice: dice.gammavariate(2.5, 3)),
                ("weibull", [1.8, 2], lambda dice: dice.weibullvariate(2, 1.8)),
                ("pareto", [2.5, 3], lambda dice: 3 * dice.paretovariate(2.5)),
                ("uniform", [2, 5], lambda dice: dice.uniform(2, 5)),
                ("triangular", [1, 2, 6], lambda dice: dice.triangular(1, 6, 2)),
                ("integers", [1, 6], lambda dice: dice.randint(1, 6)),
                ("poisson", [3], lambda dice: sum(dice.random() < 0.01 for _ in range(300))),
                ("hyperexponential", [0.7, 0.3, 5, 0.5],
                 lambda dice: dice.expovariate(5 if dice.random() < 0.7 else 0.5))):
            with self.subTest(family):
                result = self.fit(sample(draw))
                best = result["tables"]["fits"][0]["distribution"]
                self.assertEqual((best.split("(")[0], result["warnings"]), (family, []))
                for fitted, true in zip(re.findall(r"[\d.]+", best), parameters, strict=True):
                    self.assertAlmostEqual(float(fitted), true, delta=0.08 * true)

    def test_the_printed_line_goes_into_a_model(self):
        self.file("data.txt", lines(sample(lambda dice: dice.gammavariate(2.5, 0.2))))
        line = re.search(r"^  service = .*", self.strata("fit", "data.txt").text, re.M)[0]
        self.file("m.toml", f"[class.c]\narrival_rate = 1\n[station.s]\n{line}")
        self.assertAlmostEqual(self.stats("sim", "m.toml")["s.utilization"], 0.5, delta=0.02)

    def test_correlated_and_ill_fitting_data_are_warned_of(self):
        noise = sample(lambda dice: dice.gauss(0, 1))
        self.assertIn("correlated", self.fit(map(sum, zip(noise, noise[1:])))["warnings"][0])
        two_humps = sample(lambda dice: dice.gauss(dice.choice([10, 20]), 1))
        self.assertIn("empirical(file=", self.fit(two_humps)["warnings"][0])
        self.assertIn("--gaps", self.fit(range(0, 90, 3))["warnings"][0])
        self.assertIn('"constant(3)"', self.strata("fit", "data.txt", "--gaps").text)

    def test_files_as_people_save_them_read_like_a_clean_one(self):
        values = [f"{value:.2f}" for value in sample(lambda dice: dice.expovariate(0.5), 60)]
        commas = [value.replace(".", ",") for value in values]
        clean = self.fit(values)
        for content in (
                "Service time (s)\n" + lines(values), "Dauer\n" + lines(commas), lines(commas),
                "# Run of 3 May\n\nn,time\n" + lines(f"{i},{v}" for i, v in enumerate(values, 1)),
                "Nr;Zeit\r\n" + "\r\n".join(f"{i};{v}" for i, v in enumerate(commas, 1)),
                lines(f"{value};" for value in commas), lines(f'"{value}"' for value in commas),
                "who\ttime\n" + lines(f"Ann Lee\t{value}  # late" for value in commas),
                lines(f"2026-05-03 10:00,{value}" for value in values),
                ", ".join(values), " ".join(commas), lines(values).encode("utf-16"),
                gzip.compress(lines(values).encode())):
            with self.subTest(content[:30]):
                result = self.result("fit", self.file("other.csv", content))
                self.assertEqual((result["stats"], result["tables"], result["warnings"]),
                                 (clean["stats"], clean["tables"], []))

    def test_a_file_that_could_be_read_two_ways_says_how_it_was(self):
        result = self.fit(["3,5", "1,5", "7,5", "2,5", "3,5"])
        self.assertEqual(result["stats"]["mean"], 3.7)
        self.assertIn("decimal commas", result["warnings"][0])
        grouped = self.fit(['"1,000.5"', '"2,000"', "3", "4", "2.5"])
        self.assertEqual(grouped["stats"]["mean"], 602)

    def test_a_row_of_units_and_spaces_between_thousands_are_understood(self):
        rows = ["run;time", "-;[ms]", "1;1\u00a0000,5", "2;2\u202f000", "3;3", "4;4", "5;2,5"]
        self.assertEqual(self.stats("fit", self.file("t", lines(rows)), "--column", "time")["mean"],
                         602)

    def test_a_row_of_totals_is_left_out_with_a_warning(self):
        rows = ["job,time", "a,3", "b,1", "c,7", "d,2", "e,4", "Total,17", "Average:,3.4"]
        result = self.fit(rows)
        self.assertEqual(result["stats"]["mean"], 3.4)
        self.assertIn("line 7 was left out", result["warnings"][0])

    def test_a_hole_in_a_column_is_warned_of_but_an_early_end_is_not(self):
        rows = ["a,b", "9,3", "8,1", "9,7", "7,2", "9,4"]
        holed = self.fit([*rows[:2], "5,", *rows[2:]], "--column", "b")
        self.assertIn("line 3 was left out", holed["warnings"][0])
        self.assertEqual(self.fit([*rows, "5,"], "--column", "b"), self.fit(rows, "--column", "b"))

    def test_a_word_in_the_first_row_of_data_does_not_make_it_a_header(self):
        rows = ["a,b", "about 9,3", "8.5,1", "9,7", "7,2", "9,4"]
        self.assertEqual(self.fit(rows, "--column", "b")["stats"]["mean"], 3.4)
        self.refuses("fit", "data.txt", "--column", "a", saying="line 2")

    def test_a_bad_cell_in_the_first_rows_is_no_title(self):
        good = lines([2.5, 3.1, 4.7, 1.2, 8])
        table = lines(f"job,{value}" for value in good.split())
        for content, saying in (("950ms\n800ms\n" + good, "line 1"),
                                ("time\n<1\n" + good, "line 2"),
                                ("name,seconds\na,#DIV/0!\nb,n/a\n" + table, "line 2"),
                                ("name,seconds\na,950ms\n" + table, "line 2"),
                                ("a,#N/A\n" + table, "line 1")):
            self.refuses("fit", self.file("t", content), saying=[saying, "not a number"])

    def test_rows_and_columns_that_are_left_out_are_warned_of(self):
        values = [2.5, 3.1, 4.7, 1.2, 8.5]
        table = [f"job,{value}" for value in values]
        for rows, saying in ((["Run of 3 May", "name,time", *table], '"Run of 3 May"'),
                             (["name,time", "a,timeout", *table], "down to line 2"),
                             (["about 9", *values], '"about 9"'), (["a,9ms", *table], '"a,9ms"'),
                             ([f"9ms,{value}" for value in values], "column 1 was ignored")):
            result = self.fit(rows)
            self.assertAlmostEqual(result["stats"]["mean"], 4)
            self.assertIn(saying, result["warnings"][0])

    def test_bad_data_is_refused_with_its_line(self):
        for content, saying in (("1\n2\nx3\n4\n5\n6\n", "line 3"),
                                ("1.5\n2\n3,5\n4\n5\n", "line 3"),
                                ("1\n2\n#N/A\n", "line 3"), ("1\nnan\n3\n", "line 2"),
                                ("time\nN/A\n1\n2\n3\n4\n5\n", "line 2"),
                                ("", "no numbers"), ("1\n2\n", "at least 5"),
                                ("a;b\n" + "7;2\n" * 6, 'column "a", "b"')):
            self.refuses("fit", self.file("bad.csv", content), saying=saying)
        self.assertEqual(self.stats("fit", "bad.csv", "--column", "B")["mean"], 2)


class Random(CommandTest):
    def test_good_generators_pass(self):
        for generator in ("fast", "mrg32k3a", "combined", "lcg(48271, 0, 2147483647, 1)"):
            stats = self.stats("random", "--test", "--generator", generator)
            self.assertGreater(min(p for name, p in stats.items() if name.endswith(".p")), 1e-3)

    def test_the_combined_generator_follows_its_recurrence(self):
        x, y, expected = 12345, 67890, []
        for _ in range(100):
            x, y = 40014 * x % 2147483563, 40692 * y % 2147483399
            expected.append((x - y) % 2147483562 or 2147483562)
        result = self.result("random", "--generator", "combined", "--raw", "-n", 100)
        self.assertEqual(result["tables"]["values"], expected)

    def test_each_test_catches_its_fault(self):
        values = sample(lambda dice: dice.random())
        for faulty, failing, passing in (
                ([value ** 1.2 for value in values], "kolmogorov_smirnov chi_square", "ljung_box"),
                (sorted(values), "runs_up_down runs_about_mean autocorrelation", "chi_square"),
                ([values[i - i % 10 // 5 * 5] for i in range(3000)], "ljung_box", "")):
            stats = self.stats("random", "--file", self.file("u.txt", lines(faulty)))
            for name in failing.split() + passing.split():
                self.assertEqual(stats[name + ".p"] < 1e-3, name in failing, name)
        self.file("u.txt", lines(values[:5] + values[-700:] * 3))
        self.assertEqual(self.stats("random", "--file", "u.txt")["period"], 700)
        self.assertRegex(self.strata("random", "--test", "--generator", "lcg(5, 1, 256, 0)").text,
                         r"period +256 +FAIL")

    def test_values_go_to_csv_as_numbers(self):
        self.assertEqual(self.strata("random", "list(-1.5, 2)", "--csv", "-").text,
                         "values\n-1.5\n2\n")
