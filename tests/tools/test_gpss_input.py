"""What a GPSS model reads from files, and what its text may mean in another way."""
import json
import os
import random

from gpss import GpssTest, lines

END = "TERMINATE 1 | START 1"
DATA = "SIMULATE | IN FILEDEF 'gap.dat'"
RUN = f"GENERATE 1 | {END}"


class Getlist(GpssTest):
    def reads(self, content, text, expected, *words):
        """`expected` is "NAME=VALUE ...", for ampervariables."""
        self.file("gap.dat", content)
        wanted = " ".join(f"ampervariable.{each}" for each in expected.split())
        return self.gives(f"{DATA} | {text}", wanted, *words)

    def test_a_value_comes_from_the_file_and_the_result_repeats(self):
        result = self.reads("4\n", """INTEGER &GAP | GETLIST FILE=IN,(&GAP) | GENERATE &GAP
            TERMINATE 1 | START 3""", "gap=4")
        self.assertEqual((result["stats"]["clock"], result["warnings"]), (12, []))
        self.assertEqual(result, self.result("sim", self.file("r.json", json.dumps(result))))
        self.refuses("sim", "m.gps", "--set", "gap=5", saying='unknown key "gap"')
        self.refuses("sim", "m.gps", "--csv", "gap.dat", saying="this is an input")

    def test_each_statement_starts_a_line_and_takes_as_many_as_it_needs(self):
        text = f"REAL &A,&B,&C | GETLIST FILE=IN,&A | GETLIST FILE=IN,(&B,&C) | {RUN}"
        for content in ("1.5  the first\n\n2\n-3e1 the last", "1.5\r\n2,-30\r\n\x1a",
                        "1.5\n+2\t-30\n".encode("utf-16")):
            self.assertEqual(self.reads(content, text, "a=1.5 b=2 c=-30")["warnings"], [])
        warning, = self.reads("1,5\n2 3\n", text, "a=1 b=2 c=3")["warnings"]
        self.assertRegex(warning, "m.gps:4: line 1 of gap.dat has more numbers")

    def test_loops_in_lists_read_and_print_arrays(self):
        self.file("gap.dat", "2\n1 10 2 20\n1 2 3\n4 5 6\n")
        result = self.gpss(f"""{DATA} | INTEGER &N,&I,&J,&A(2),&B(2) | M MATRIX MX,2,3
            GETLIST FILE=IN,&N | GETLIST FILE=IN,((&A(&I),&B(&I),&I=1,&N))
            GETLIST FILE=IN,((MX(M,&I,&J),&J=1,3),&I=1,2)
            PUTPIC ((&A(&I)+&B(&I),&I=2,1,-1),MX(M,2,1)) | ** ** * | {RUN}""")
        self.assertEqual(result["tables"]["printed"], ["22 11 4"])

    def test_a_file_of_arrivals_drives_every_replication(self):
        dice = random.Random(1)
        for _ in range(5):
            jobs = [(dice.randint(1, 9), dice.randint(1, 9)) for _ in range(dice.randint(1, 40))]
            arrival = free = waited = 0
            for gap, service in jobs:
                arrival += gap
                waited += max(0, free - arrival)
                free = max(free, arrival) + service
            self.file("gap.dat", "".join(f"{gap} {service}\n" for gap, service in jobs))
            self.gives(f"""{DATA} | INTEGER &GAP | GENERATE ,,,1
                | NEXT BGETLIST FILE=IN,END=DONE,(&GAP,PH1) | ADVANCE &GAP | SPLIT 1,NEXT
                QUEUE L | SEIZE F | DEPART L | ADVANCE PH1 | RELEASE F | TERMINATE 1
                | DONE TERMINATE | START {len(jobs)}""",
                       f"clock={free} queue.l.avg_time={waited / len(jobs)}", "--replications", 3)

    def test_exits_take_the_end_of_the_file_and_a_bad_value(self):
        self.reads("3\nx\n4.5\n4\n", f"""INTEGER &N,&SUM,&BAD | {RUN}
            | MORE GETLIST FILE=IN,END=DONE,ERR=SKIP,&N | LET &SUM=&SUM+&N | GOTO MORE
            | SKIP LET &BAD=&BAD+1 | GOTO MORE | DONE END""", "sum=7 bad=2")

    def test_close_starts_the_file_again_and_clear_does_not(self):
        self.reads("1\n2\n", f"""INTEGER &A,&B,&C | GETLIST FILE=IN,&A | {RUN} | CLEAR
            GETLIST FILE=IN,&B | CLOSE IN | GETLIST FILE=IN,&C""", "a=1 b=2 c=1")

    def test_the_keyboard_is_a_key(self):
        text = f"INTEGER &A,&B | GETLIST &A | GETLIST &B | GENERATE &A*&B | {END}"
        self.gives(text, "clock=12", "--set", "gpss.input=3 4")
        self.fails(text, "m.gps:2: ", "--set gpss.input")
        self.fails(text, "gpss.input ends before", words=("--set", "gpss.input=3"))

    def test_bad_data_is_refused(self):
        for content, statement, *saying in (
                ("1\n", "GETLIST FILE=IN,(&A,&B)", "gap.dat ends before", "END="),
                ("\n1 two\n", "GETLIST FILE=IN,(&A,&B)", 'line 2 of gap.dat has "two"', "ERR="),
                ("1.5", "GETLIST FILE=IN,&A", "whole number"),
                ("1", "GETLIST FILE=OTHER,&A", 'no file "OTHER"'),
                ("1", "GETLIST FILE=IN,(&A+1)", "cannot be set"),
                ("1", "GETLIST FILE=IN,END=OUT,&A", '"OUT" is not defined'),
                ("1", "GETLIST FILE=IN,&A | PUTPIC FILE=IN | 2", "also writes"),
                ("1", "GETLIST FILE=IN,&A | IN FILEDEF 'b.dat'", "one file"),
                ("1", "PUTPIC (1,&A=1,2,0) | *", "4,000,000 items")):
            self.file("gap.dat", content)
            self.fails(f"{DATA} | INTEGER &A,&B | {statement} | {RUN}", "m.gps:4: ", *saying)

    def test_only_files_near_the_model_are_read(self):
        def model(name):
            return lines(f"INTEGER &A | IN FILEDEF '{name}' | GETLIST FILE=IN,&A | {RUN}")

        outside = os.path.abspath(__file__)
        os.makedirs(self.folder / "models/data")
        self.file("models/data/gap.dat", "4")
        self.file("here.dat", "5")
        for name, value in (("DATA\\GAP.DAT", 4), ("here.dat", 5)):
            stats = self.stats("sim", self.file("models/m.gps", model(name)))
            self.assertEqual(stats["ampervariable.a"], value)
        result = self.result("sim", "models/m.gps")
        os.symlink(outside, self.folder / "link.dat")
        for name in (outside, os.path.relpath(outside, self.folder), "link.dat"):
            self.refuses("sim", self.file("m.gps", model(name)), saying="lies outside")
        self.refuses("sim", self.file("m.gps", model("-")), saying="no file")
        result["input"]["path"] = outside
        result["config"]["gpss.source"] = model(os.path.basename(outside))
        self.refuses("sim", self.file("r.json", json.dumps(result)), saying="lies outside")


class Doubts(GpssTest):
    def test_an_assignment_may_have_blanks(self):
        for formula in ("&SEEN = &SEEN + 1", "&SEEN=&SEEN + 1   count", "&SEEN = &SEEN +1 count it",
                        "&SEEN = &SEEN * 1 + ( 3 - 2 )", "&SEEN=&SEEN+1 - 1 more was seen"):
            self.gives(f"INTEGER &SEEN | GENERATE 10 | BLET {formula} | TERMINATE 1 | START 7",
                       "ampervariable.seen=7")

    def warnings(self, statement):
        return self.gpss(f"SIMULATE | K EQU 2 | GENERATE 10 | {statement} | OUT {END}")["warnings"]

    def test_operands_that_are_taken_for_a_comment_get_a_warning(self):
        for statement, lost in (
                ("WASH VARIABLE 2 + 3", "+ 3"), ("WASH VARIABLE 2 * K the wash", "* K"),
                ("ADVANCE 6 5", "5"), ("ADVANCE 6\t5\tthe wash", "5"), ("ADVANCE 6 +- 5", "+- 5"),
                ("TEST E 1,1 OUT", "OUT"), ("QUEUE L K", "K"), ("ADVANCE 6 - Q$L", "- Q$L"),
                ("B BVARIABLE X1 'G' 2", "'G' 2"), ("ADVANCE" + 30 * " " + "X$T", "X$T")):
            warning, = self.warnings(statement)
            self.assertIn(f'm.gps:4: "{lost}" is taken for a comment', warning)

    def test_ordinary_comments_get_none(self):
        for statement in ("ADVANCE 480 8 hours", "ADVANCE 6,2   6+-2", "ADVANCE 6 - the wash",
                          "ADVANCE 6    * 2 cars at once", "ADVANCE 6 OUT", "ADVANCE 6 ; 5",
                          "ADVANCE 6      00000400", "ADVANCE 6 ****", "TRANSFER .05,,OUT 5%"):
            self.assertEqual(self.warnings(statement), [], statement)

    def test_an_attribute_that_is_also_a_name_gets_a_warning(self):
        warning, = self.warnings("TEST L Q1,5,OUT | QUEUE Q1")
        self.assertRegex(warning, r"m.gps:4: Q1 .* write Q\$Q1")
        self.assertEqual(self.warnings("TEST L Q1,5,OUT | QUEUE 1"), [])

    def test_a_setting_that_changes_nothing_gets_a_warning(self):
        text = f"GAP EQU 2 | SPARE EQU 3 | GENERATE GAP | {END}"
        self.assertEqual(self.gpss(text, "--set", "gap=4")["warnings"], [])
        for setting in ("spare=4", "gpss.trace_moves=5"):
            warning, = self.gpss(text, "--set", setting)["warnings"]
            self.assertIn(setting.split("=")[0] + " has no effect", warning)


class Dialects(GpssTest):
    def both(self, text, in_h, in_world):
        self.gives(text, in_h, "--dialect", "h")
        self.gives(text, in_world, "--dialect", "world")

    def test_only_h_counts_copies_as_entries_of_a_split(self):
        self.both(f"""GENERATE 10,,,3 | CUT SPLIT 4 | TERMINATE | GENERATE 100
            SAVEVALUE CRATES,N$CUT | {END}""", "crates=15", "crates=3")

    def test_only_h_draws_an_interval_after_the_last_arrival(self):
        self.both(f"GENERATE 10,5,,3 | TERMINATE | GENERATE 100 | {END}",
                  "stream.1.draws=4", "stream.1.draws=3")
        self.gives("""SIMULATE | GAP FUNCTION N$IN+1,L2 | 1,3/2,4 | IN GENERATE FN$GAP,,,2
            TERMINATE 1 | START 2""", "clock=7")

    def test_only_h_holds_back_arrivals_while_one_is_blocked_in_its_generate(self):
        rest = f"SEIZE F | ADVANCE 1000 | TERMINATE | GENERATE 105 | {END}"
        self.both(f"IN GENERATE 10 | {rest}", "block.in.entries=2", "block.in.entries=10")
        self.both(f"IN GENERATE 0 | {rest}", "block.in.entries=2", "block.in.entries=2")

    def test_only_world_starts_a_generate_that_stands_below_the_start(self):
        self.both("GENERATE 10 | TERMINATE 1 | START 2 | GENERATE 3 | TERMINATE 1 | START 1",
                  "clock=23", "clock=9")


class Undefined(GpssTest):
    def test_a_mean_of_nothing_has_no_value(self):
        text = """T TABLE M1,0,1,2 | GENERATE 5 | QUEUE L | DEPART L | TERMINATE 1
            SEIZE F | START 1"""
        for words in ((), ("--replications", 3)):
            stats = self.gpss(text, *words)["stats"]
            for name in ("facility.f.avg_time", "queue.l.avg_time_nonzero", "table.t.mean",
                         "table.t.sd"):
                self.assertIsNone(stats[name], name)
            self.assertEqual((stats["queue.l.avg_time"], stats["facility.f.utilization"]), (0, 0))
        self.assertRegex(self.strata("sim", "m.gps").text,
                         r"\nL +1 +0 +1 +1 +0\.000 +0\.000 +0\.000")

    def test_replications_without_a_wait_are_left_out_of_its_mean(self):
        result = self.gives(f"""GENERATE 5 | QUEUE L | TRANSFER .5,,ON | ADVANCE 2 | ON DEPART L
            {END}""", "queue.l.avg_time_nonzero=2", "--replications", 40)
        self.assertLess(result["stats"]["queue.l.avg_time"], 1.6)
