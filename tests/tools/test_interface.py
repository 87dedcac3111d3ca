"""Holds the names that users' scripts rely on, so that losing one fails.

With STRATA_ADD_NAMES=1, new names are added to the list. None is ever taken out.
"""
import csv
import io
import os
import re
import runpy
import subprocess

from command import FIXTURES, ROOT, STRATA, CommandTest

LIST = FIXTURES / "interface.txt"
SUBJECTS = runpy.run_path(ROOT / "tools/reference")["SUBJECTS"]


class Interface(CommandTest):
    def commands(self, *path):
        text = self.strata(*path, "--help").text
        yield " ".join(["command", "strata", *path])
        for flags in re.findall(r"^  (-[-\w,]+)", text, re.M):
            yield from (" ".join(["flag", "strata", *path, flag]) for flag in flags.split(","))
        for inner in re.findall(r"^  ([a-z][-\w]*)", text.partition("Subcommands:")[2], re.M):
            is_dinero = inner == "dinero"  # whose help is in Dinero's layout
            yield from ["command strata dinero"] if is_dinero else self.commands(*path, inner)

    def listed(self, *words):
        return csv.DictReader(io.StringIO(self.strata("list", *words, "--csv", "-").text))

    def names(self):
        yield from self.commands()
        yield from (f"{row['topic']} {row['name']}" for row in self.listed()
                    if row["topic"] not in ("keys", "statistics"))
        for kind, subject in SUBJECTS.items():
            subject = ROOT / subject if "." in subject else subject
            for topic in ("keys", "statistics"):
                yield from (f"{topic} {kind} {row['name']}"
                            for row in self.listed(topic, "--for", subject))
        subprocess.run(["cmake", "--install", STRATA.parent, "--prefix", self.folder, "--component",
                        "headers"], check=True, stdout=subprocess.DEVNULL)
        for path in (self.folder / "include").rglob("*.hpp"):
            yield f"header {path.relative_to(self.folder / 'include')}"

    def test_no_name_is_lost_and_every_name_is_held(self):
        now, held = set(self.names()), set(LIST.read_text().splitlines())
        self.assertEqual(sorted(held - now), [], "these names are gone")
        if os.environ.get("STRATA_ADD_NAMES") == "1":
            LIST.write_text("".join(f"{name}\n" for name in sorted(now)))
        else:
            self.assertEqual(sorted(now - held), [], "add these by running with STRATA_ADD_NAMES=1")

    def test_the_manuals_reference_is_what_the_code_gives(self):
        written = subprocess.run([ROOT / "tools/reference", STRATA], check=True, text=True,
                                 stdout=subprocess.PIPE).stdout
        self.assertTrue(written == (ROOT / "docs/reference.md").read_text(),
                        f"run: tools/reference {STRATA} > docs/reference.md")
