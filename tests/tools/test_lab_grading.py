"""Grading a class: rosters, stray submissions, students' code, and Gradescope's file."""
import json
import re
import shutil
import subprocess

from command import ROOT, STRATA, unsanitized
from labs import SEED, LabTest

SUMS = """
values.n = { from = 1, to = 1e9 }
question.n = { kind = "number", title = "t", points = 2, key = "n" }
question.why = { kind = "text", title = "t" }
"""
CODE = SUMS + """
trace."b.txt" = { length = 200, branches = [{ pattern = "loop", span = 10 }] }

[question.code]
kind = "code"
title = "t"
points = 4
file = "p.cpp"
command = "branch b.txt --plugin p.cpp --set branch.predictor=mine"
statistic = "branch.mispredictions"
baseline = 180
target = 20
seconds = 1
bounds = [{ statistic = "branch.storage_bits", most = 8, hint = "Too large." }]
"""


def predictor(body, bits=0):
    return f"""#include <strata/plugin.hpp>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
using namespace strata::plugin;
struct Mine : Predictor {{
    int calls = 0;
    explicit Mine(const Setup&) {{}}
    bool predict(std::uint64_t) override {{ {body} }}
    void train(std::uint64_t, bool) override {{}}
    std::uint64_t storage_bits() const override {{ return {bits}; }}
}};
STRATA_PLUGIN(Mine, "mine", "")
"""


class Grading(LabTest):
    def hand_in(self, lab, student, name):
        self.strata("lab", "solve", lab, "--student", student, "--seed", SEED, "-o", f"in/{name}")
        return self.folder / "in" / name

    def grade(self, lab, roster, *more, **keys):
        shutil.rmtree(self.folder / "grades", ignore_errors=True)
        return self.strata("lab", "grade", lab, "in", "--roster", self.file("roster.csv", roster),
                           "--seed-file", self.file("seed.txt", SEED), *more, **keys)

    def code_lab(self, starter="return false;", solution="return true;"):
        return self.write_lab("code", CODE, files={"files/p.cpp": predictor(starter),
                                                   "solution/p.cpp": predictor(solution)})

    def test_nobody_in_a_class_of_200_is_dropped(self):
        lab = self.write_lab("sums", SUMS)
        ids = [f"{number:05}" for number in range(301, 501)]
        names = {1: "{:d}", 2: "Lab 3 - {:05} (final)", 3: "homework {:x}x"}
        expected = {}
        for i, student in enumerate(ids):
            kind = i % 10
            expected[student] = {4: ("missing", "0"), 5: ("empty", "0"), 6: ("graded", "0"),
                                 7: ("unreadable", "0")}.get(kind, ("graded", "2"))
            if kind == 4:
                continue
            folder = self.hand_in(lab, ids[0] if kind == 6 else student,
                                  names.get(kind, "{:05}").format(int(student)))
            sheet = folder / "answers.csv"
            if kind == 5:
                sheet.write_text("")
            elif kind == 7:
                sheet.rename(folder / "answers.xlsx")
            elif kind == 8:
                (folder / "work").mkdir()
                sheet.rename(folder / "work/My Answers (2).CSV")
            elif kind == 9:
                sheet.rename(self.folder / f"in/late_{student}_answers.csv")
                folder.rmdir()
        self.hand_in(lab, "999", "stranger")
        self.hand_in(lab, ids[0], "again")
        done = self.grade(lab, "id\n" + "\n".join(ids))
        book = self.gradebook()
        self.assertEqual({row["id"]: (row["status"], row["score"]) for row in book[:200]}, expected)
        self.assertEqual([(row["status"], row["submission"]) for row in book[200:]],
                         [("unmatched", "again"), ("unmatched", "stranger")])
        self.assertIn(f'bears the ID "{ids[0]}"', book[6]["notes"])
        self.assertIn("100 of 200 students", done.errors)
        self.assertEqual(len(list(self.folder.glob("grades/students/*/results.json"))), 200)
        self.grade(lab, "id\n" + "\n".join(ids), "--threads", 1)
        self.assertEqual(self.gradebook(), book)

    def test_rosters_as_they_are_exported(self):
        lab = self.write_lab("sums", SUMS)
        self.hand_in(lab, "007", "7")
        for roster in (
                "id,name\n007,Ä B\n".encode("utf-8-sig"), "007,Ä B".encode(), "Ä B\t007".encode(),
                "Class list\r\n\r\nLast Name;First Name;Student ID\r\nB;Ä;007\r\n".encode("cp1252"),
                'NAME\tSID\r\nÄ B\t="007"\r\n'.encode("utf-16"), "Wer;Nr\nÄ B;'007\n".encode(),
                "Student,ID,SIS User ID\n  Points Possible,,\nÄ B,55,007\n".encode(),
                'Student,ID,SIS User ID,Lab\n,,,Manual Posting\n  Points Possible,,,2\n'
                'Ä B,55,007,\n"Student, Test",56,,\n'.encode()):
            self.grade(lab, roster)
            self.assertEqual([(row["id"], row["name"], row["score"]) for row in self.gradebook()],
                             [("007", "Ä B", "2")], roster)
        for roster, saying in (("id\n7\n007\n", "roster.csv:3"), ("id,name\n,A\n", "is empty"),
                               ("id\n1.2E+08\n", "rounded"), ("id\n", "no student"),
                               ("", "no student")):
            self.assertIn(saying, self.grade(lab, roster, status=1).errors)
            self.assertNotIn("grades", self.files())

    def test_names_and_answers_stay_text(self):
        lab = self.write_lab("sums", SUMS)
        self.fill(self.hand_in(lab, "1", "1"), {"n": ["<i>x"], "why": ["=1+1 <b>bold</b>"]})
        self.grade(lab, "id,name\n1,=2+2 <u>\n../up,\n")
        self.assertEqual(self.gradebook()[0]["name"], "'=2+2 <u>")
        self.assertIn("'=1+1 <b>bold</b>", (self.folder / "grades/free-text.csv").read_text())
        self.assertEqual(len(list(self.folder.glob("grades/students/*/feedback.txt"))), 2)
        for page in ("free-text.html", "students/1/feedback.html"):
            text = (self.folder / "grades" / page).read_text()
            self.assertIn("&lt;b&gt;bold", text)
            self.assertNotRegex(text, "<[iu]>|<b>bold")
        self.assertNotIn("<u>", (self.start(lab, "<u>", folder="u") / "handout.html").read_text())

    def test_only_answers_are_trusted(self):
        lab = self.write_lab("sums", SUMS)
        folder = self.start(lab, "1", folder="in/1")
        self.fill(folder, self.key(lab, "1"))
        (self.folder / "in/2").mkdir()
        (self.folder / "in/2/answers.csv").symlink_to(self.hand_in(lab, "2", ".k") / "answers.csv")
        done = self.grade(lab, "id\n1\n2\n")
        self.assertEqual([row["score"] for row in self.gradebook()], ["0", "0"])
        self.assertIn("another lab or seed", done.errors)
        key = self.key(lab, "1", "--seed", SEED)["n"][0]
        feedback = self.folder / "grades/students/1/feedback.txt"
        self.assertNotIn(key, feedback.read_text())
        self.grade(lab, "id\n1\n", "--show-keys")
        self.assertIn(key, feedback.read_text())

    @unsanitized("such a build confines no code")
    def test_faulty_code_costs_that_question_alone(self):
        lab = self.code_lab()
        cases = (
            (predictor("return true;"), 4, "earns 100%"),
            (predictor("return ++calls > 100;"), 2, "earns 50%"),
            (predictor('puts("{"); return true;'), 4, "earns 100%"),
            (predictor("return false;"), 0, "still the starter code"),
            (predictor("return true;", bits=9), 0, "Too large."),
            (predictor("return tru;"), 0, "was not declared"),
            (predictor("return *(volatile int*)8;"), 0, "crashed (Segmentation fault)"),
            (predictor("for (volatile int i = 0;; i = 1) {}"), 0, "limit of 1 s"),
            (predictor('for (;;) puts("debugging");'), 0, "printed more than"),
            (predictor("char* volatile p = new char[4ULL << 30]; return p;"), 0, "of memory"),
            (predictor("exit(0);"), 0, "ended the simulator early"),
            ("", 0, "There is no p.cpp"))
        for i, (source, _, _) in enumerate(cases):
            (self.hand_in(lab, i, str(i)) / "p.cpp").write_text(source)
        self.grade(lab, "id\n" + "\n".join(map(str, range(len(cases)))))
        for i, (row, (_, points, why)) in enumerate(zip(self.gradebook(), cases)):
            feedback = (self.folder / f"grades/students/{i}/feedback.txt").read_text()
            self.assertEqual((row["q_n"], row["q_code"]), ("2", str(points)), feedback)
            self.assertIn(why, " ".join(feedback.split()))

    @unsanitized("such a build confines no code")
    def test_code_cannot_reach_the_seed_or_write(self):
        lab = self.code_lab()
        seed, stray = self.folder / "seed.txt", self.folder / "stray"
        (self.hand_in(lab, 1, "1") / "p.cpp").write_text(predictor(
            f'return !getenv("XDG_CACHE_HOME") && !fopen("{seed}", "r") && '
            f'!fopen("{stray}", "w");'))
        (self.hand_in(lab, 2, "2") / "p.cpp").write_text(f'#include "{seed}"\n')
        if "no Landlock" in self.grade(lab, "id\n1\n2\n").errors:
            self.skipTest("this kernel has no Landlock")
        self.assertEqual([row["q_code"] for row in self.gradebook()], ["4", "0"])
        self.assertFalse(stray.exists())
        self.assertIn("Permission denied",
                      (self.folder / "grades/students/2/feedback.txt").read_text())

    def test_code_is_scored_on_other_traces_than_the_public_tests(self):
        lab = self.code_lab()
        self.write_lab(lab, CODE.replace("trace.", "#"), files={
            "files/b.txt": "400 t\n" * 200, "unseen/b.txt": "400 t\n400 n\n" * 100})
        folder = self.start(lab, "1", "--seed", SEED, folder="in/1")
        (folder / "p.cpp").write_text(predictor("return true;"))
        self.assertIn("mispredictions is 0,", self.strata("lab", "check", folder).text)
        self.grade(lab, "id\n1\n")
        self.assertEqual(self.gradebook()[0]["q_code"], "2")

    def test_verify_fails_a_lab_whose_code_does_not_fit_its_marks(self):
        for sources, saying in (({"solution": "return false;"}, "does not earn full marks"),
                                ({"starter": "return true;"}, "starter code earns points"),
                                ({"solution": "oops"}, "own solution does not compile")):
            self.refuses("lab", "verify", self.code_lab(**sources), "-n", 1, saying=saying)

    def test_the_manuals_autograder(self):
        page = (ROOT / "docs/courses/teaching.md").read_text()
        script = re.search(r"```bash\n(.*?)```", page, re.S)[1]
        self.hand_in("paging", "a@example.edu", "one").rename(self.folder / "submission")
        for name in ("source/strata/build", "results"):
            (self.folder / name).mkdir(parents=True)
        (self.folder / "source/strata/build/strata").symlink_to(STRATA)
        self.file("source/seed.txt", SEED + "\n")
        self.file("submission_metadata.json", json.dumps({"users": [{"email": "a@example.edu"}]}))
        subprocess.run(["bash", "-e", "-c", script.replace("/autograder", ".")], cwd=self.folder,
                       check=True, capture_output=True)
        results = json.loads((self.folder / "results/results.json").read_text())
        self.assertEqual(results["score"], results["extra_data"]["max_score"])
        self.assertGreater(results["score"], 0)

    def test_results_follow_gradescopes_specification(self):
        """The members, types and words of docs/specs.md in gradescope/autograder_samples."""
        number, formats = (int, float), {"text", "html", "simple_format", "md", "ansi"}
        visible = {"hidden", "after_due_date", "after_published", "visible"}
        shared = {"score": number, "output": str, "output_format": formats, "visibility": visible,
                  "extra_data": dict}
        of_all = {**shared, "execution_time": number, "test_output_format": formats, "tests": list,
                  "test_name_format": formats, "stdout_visibility": visible, "leaderboard": list}
        of_test = {**shared, "max_score": number, "status": {"passed", "failed"}, "name": str,
                   "name_format": formats, "number": str, "tags": list}
        self.fill(self.hand_in("queues", "a@example.edu", "one"), {"mean_wait": ['"\\ ?']})
        self.strata("lab", "grade", "queues", "in/one", "--student", "A@example.edu",
                    "--seed", SEED)
        results = json.loads((self.folder / "grades/results.json").read_text())
        for members, allowed in [(results, of_all)] + [(t, of_test) for t in results["tests"]]:
            for name, value in members.items():
                check = self.assertIn if isinstance(allowed[name], set) else self.assertIsInstance
                check(value, allowed[name])
        self.assertEqual(results["score"], sum(test.get("score", 0) for test in results["tests"]))
        self.assertEqual(results["score"], results["extra_data"]["max_score"] - 1)
        self.assertEqual(results["tests"][0]["output"], "mean_wait: unreadable\nexplain: blank")
