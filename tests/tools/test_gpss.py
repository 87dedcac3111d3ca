"""GPSS's blocks and statements in small models that can be worked by hand, and bad input."""
import json

from command import FIXTURES
from gpss import EXAMPLES, GpssTest, column, lines

ONE = "GENERATE ,,,1"
END = "TERMINATE 1 | START 1"
SERVER = ("GENERATE 10,4 | QUEUE LINE | SEIZE DESK | DEPART LINE | ADVANCE 8,5 | RELEASE DESK | "
          "TERMINATE 1")


class Blocks(GpssTest):
    def test_generate_has_an_offset_a_limit_and_a_priority(self):
        self.gives("GENERATE 10,,3,4,7 | SAVEVALUE A+,AC1 | SAVEVALUE B,PR | TERMINATE | "
                   f"GENERATE 100 | {END}", "a=72 b=7")

    def test_transfer_all_takes_the_first_that_is_free(self):
        self.gives("""GENERATE 1,,,4 | TRANSFER ALL,A,C,4
            A SEIZE 1 | ADVANCE 10 | RELEASE 1 | TERMINATE 1
            SEIZE 2 | ADVANCE 5 | RELEASE 2 | TERMINATE 1
            C SEIZE 3 | ADVANCE 10 | RELEASE 3 | TERMINATE 1 | START 4""",
                   "facility.1.entries=1 facility.2.entries=2 facility.3.entries=1 clock=13")

    def test_transfer_by_function_parameter_and_subroutine(self):
        self.gives("""WAY FUNCTION XN1,D2 | 1,A/2,B | GENERATE 1,,,2 | TRANSFER FN,WAY
            A ASSIGN 1,C | TRANSFER P,1,1 | B TRANSFER SBR,SUB,2 | C SAVEVALUE BACK+,XN1
            TERMINATE 1 | SUB ADVANCE 5 | TRANSFER P,2,1 | TERMINATE 1 | START 2""",
                   "back=2 clock=7")

    def test_transfer_at_random(self):
        stats = self.gpss("""GENERATE 1 | TRANSFER 250,,D | TRANSFER PICK,A,C | A TERMINATE 1
            B TERMINATE 1 | C TERMINATE 1 | D TERMINATE 1 | START 8000""")["stats"]
        for label in "abcd":
            self.assertAlmostEqual(stats[f"block.{label}.entries"], 2000, delta=160)

    def test_world_hands_a_facility_to_the_first_waiter_and_h_does_not(self):
        model = """GENERATE ,,,2 | ASSIGN 1,2 | AGAIN SEIZE F | ADVANCE 1 | RELEASE F
            LOOP 1,AGAIN | TERMINATE 1 | START 1"""
        self.gives(model, "clock=2", "--dialect", "h")
        self.gives(model, "clock=3", "--dialect", "world")

    def test_world_hands_a_storage_to_the_first_that_fits(self):
        self.gives("""S STORAGE 3 | NEED FUNCTION XN1,L4 | 1,2/2,1/3,3/4,1 | GENERATE 1,,,4
            QUEUE L | ENTER S,FN$NEED | SAVEVALUE XN1,AC1 | ADVANCE 10 | LEAVE S,FN$NEED
            TERMINATE 1 | START 4""", "3=21 4=11")

    def test_preempt_diverts_and_keeps_the_time_left(self):
        self.gives("""GENERATE ,,,1 | SEIZE F | ADVANCE 10 | RELEASE F | TERMINATE
            OUT SAVEVALUE LEFT,P$REST | SEIZE F | ADVANCE P$REST | RELEASE F | TERMINATE 1
            GENERATE 3,,,1,5 | PREEMPT F,PR,OUT,REST,RE | ADVANCE 2 | RETURN F | TERMINATE
            START 1""", "left=7 clock=12 facility.f.entries=3 facility.f.utilization=1")

    def test_an_interrupt_waits_for_another(self):
        self.gives("""GENERATE ,,,1 | SEIZE F | ADVANCE 10 | RELEASE F | TERMINATE 1
            GENERATE 1,,,2 | PREEMPT F | ADVANCE 4 | RETURN F | SAVEVALUE LAST,AC1 | TERMINATE
            START 1""", "last=9 clock=18")

    def test_availability(self):
        def model(options):
            return f"""GENERATE 1,,,2 | SEIZE F | ADVANCE 10 | RELEASE F | TERMINATE 1
                OUT TERMINATE 1 | GENERATE 5,,,1 | FUNAVAIL F{options} | ADVANCE 20 | FAVAIL F
                TERMINATE | START 2"""
        self.gives(model(""), f"clock=41 facility.f.availability={21 / 41}")
        self.gives(model(",CO"), "clock=35")
        self.gives(model(",RE,OUT"), "clock=35 block.out.entries=1")
        self.gives(model(",,,,,,RE,OUT"), "clock=31 block.out.entries=1")
        self.gives(f"""S STORAGE 2 | {ONE} | SUNAVAIL S | ADVANCE 7 | SAVAIL S | TERMINATE
            GENERATE 1,,,1 | GATE SNV S | ENTER S | {END}""", "clock=7")

    def test_split_numbers_its_copies_and_gather_waits_for_them(self):
        self.gives(f"""{ONE} | SPLIT 3,ON,N | ON ADVANCE P$N | GATHER 4 | SAVEVALUE SUM+,(P$N#AC1)
            TERMINATE 1 | START 4""", "sum=40")

    def test_match(self):
        self.gives(f"""{ONE} | SPLIT 1,COPY | ADVANCE 2 | A MATCH B | SAVEVALUE MET,AC1
            TERMINATE 1 | COPY GATE M A | ADVANCE 7 | B MATCH A | TERMINATE 1 | START 2""", "met=9")

    def test_unlink_by_order_value_relation_and_condition(self):
        for link, unlink, order in (
                ("FIFO", "C,OUT,ALL", 3142), ("LIFO", "C,OUT,ALL", 2413), ("P1", "C,OUT,3", 123),
                ("FIFO", "C,OUT,2,BACK", 24), ("FIFO", "C,OUT,ALL,1,4", 4),
                ("FIFO", "G C,OUT,ALL,P1,2", 34), ("FIFO", "C,OUT,ALL,BV$ODD", 31),
                ("FIFO", "C,OUT,1,1,9,NONE", -1)):
            self.gives(f"""KEY FUNCTION N$NEW,L4 | 1,3/2,1/3,4/4,2 | ODD BVARIABLE P1@2
                NEW GENERATE 1,,,4 | ASSIGN 1,FN$KEY | LINK C,{link}
                OUT SAVEVALUE ORDER,(10#X$ORDER+P1) | TERMINATE
                GENERATE 9,,,1 | UNLINK {unlink} | TERMINATE | NONE SAVEVALUE ORDER-,1 | TERMINATE
                GENERATE 10 | {END}""", f"order={order}")

    def test_select_and_count(self):
        self.gives(f"""{ONE} | QUEUE 1,5 | QUEUE 2,2 | QUEUE 3,7 | SEIZE 1
            SELECT MIN 1,1,3,,Q | SELECT MAX 2,1,3,,Q | SELECT NU 3,1,3 | COUNT GE 4,1,3,5,Q
            SELECT E 5,1,3,9,Q,NONE | TERMINATE | NONE RELEASE 1
            SAVEVALUE A,(P1#1000+P2#100+P3#10+P4) | {END}""", "a=2322")

    def test_tables(self):
        result = self.gives("""WAIT QTABLE L,0,2,3 | GAPS TABLE IA,1,1,2 | TRIP TABLE MP$T,0,9,2
            GENERATE 1,,,4 | TABULATE GAPS | MARK T | QUEUE L | SEIZE F | DEPART L | ADVANCE 2
            RELEASE F | TABULATE TRIP,2 | TERMINATE 1 | START 4""",
                            "table.wait.mean=1.5 table.gaps.mean=1 table.gaps.entries=3 "
                            "table.trip.mean=3.5 table.trip.entries=8")
        self.assertEqual(column(result, "frequencies", "count")[:3], [1, 2, 1])

    def test_matrices_and_indirect_addresses(self):
        self.gives(f"""M MATRIX ,2,3 | INITIAL MX$M(1,2),5 | INITIAL X7,4 | {ONE} | ASSIGN AT,7
            MSAVEVALUE M+,1,2,X*AT | MSAVEVALUE M,2,3,(MX$M(1,2)/2) | {END}""",
                   "matrix.m.1.2=9 matrix.m.2.3=4.5")
        self.gives(f"""  SIMULATE |  M MATRIX ML,2,2 |   {ONE},,1PF,1PL |   ASSIGN 1,2.5,PL
              ASSIGN 1,2.5,PF |   MSAVEVALUE M,PF1,1,PL1,ML |   BLET XL(A)=ML(M,2,1)+PF(1)
              {END}""", "a=4.5")

    def test_attributes(self):
        values = {"Q$L": 1, "QA$L": 0.6, "QM$L": 1, "QC$L": 2, "QZ$L": 1, "QT$L": 3, "QX$L": 6,
                  "F$F": 1, "FC$F": 1, "FR$F": 600, "FT$F": 6, "S$S": 3, "R$S": 1, "SA$S": 1.8,
                  "SR$S": 450, "SM$S": 3, "SC$S": 3, "ST$S": 6, "SF$S": 0, "SE$S": 0, "M1": 6,
                  "C1": 10, "TG1": 1, "N$W": 1, "W$W": 0, "LS$ON": 1, "FN$LINE": 25}
        saves = " | ".join(f"SAVEVALUE {i},{name}" for i, name in enumerate(values, 1))
        self.gives(f"""S STORAGE 4 | INITIAL LS$ON | LINE FUNCTION AC1,C2 | 0,0/20,50
            GENERATE 4,,,1 | QUEUE L | DEPART L | QUEUE L | SEIZE F | ENTER S,3 | W ADVANCE 6
            {saves} | {END}""",
                   " ".join(f"{i}={value}" for i, value in enumerate(values.values(), 1)))

    def test_each_dialects_arithmetic(self):
        self.gives(f"""  SIMULATE |  A VARIABLE 7/2*2 |  B FVARIABLE 7/2*2
             C BVARIABLE (V$A'E'6)*(V$B'L'7)+(V$B'GE'7) |   {ONE} |   SAVEVALUE A,V$A
              SAVEVALUE B,V$B |   SAVEVALUE C,BV$C |   SAVEVALUE D,2.9 |   SAVEVALUE E,2.9,XL
              {END}""", "a=6 b=7 c=1 d=2 e=2.9")
        self.gives(f"A VARIABLE 7/2#2 + 7\\2 + 2^3 + 7@4 | {ONE} | SAVEVALUE A,V$A | {END}", "a=21")


class Control(GpssTest):
    STEADY = "GENERATE 10 | SEIZE F | ADVANCE 4 | RELEASE F | SAVEVALUE N+,1 | TERMINATE 1"

    def test_reset_keeps_the_state_and_clear_does_not(self):
        self.gives(f"{self.STEADY} | START 2 | RESET | START 3",
                   "clock=54 relative_clock=30 n=5 facility.f.entries=3 facility.f.utilization=0.4")
        result = self.gives(f"{self.STEADY} | START 2 | CLEAR | START 3", "clock=34 n=3")
        self.assertEqual([row["value"] for row in result["tables"]["reports"]
                          if row["statistic"] == "clock"], [24, 34])
        self.gives(f"{self.STEADY} | START 2 | CLEAR OFF | START 3", "clock=34 n=5")

    def test_a_labelled_block_is_replaced(self):
        self.gives("IN GENERATE 10 | TERMINATE 1 | START 2 | IN GENERATE 3 | START 2", "clock=26")

    def test_rmult_repeats_a_run(self):
        def clocks(between):
            result = self.gpss(f"RMULT 77 | {SERVER} | START 9 | CLEAR | {between} | START 9")
            return {row["value"] for row in result["tables"]["reports"]
                    if row["statistic"] == "clock"}
        self.assertEqual([len(clocks(each)) for each in ("RMULT 77", "RMULT 78", "")], [1, 2, 2])

    def test_loops_branches_and_pictures(self):
        result = self.gpss(f"""  INTEGER &I,&A(3) |   {ONE} |   TERMINATE 1 |   DO &I=3,1,-1
              LET &A(&I)=&I*&I |   IF &I=1 |   PUTPIC (&A(3)/2.0) | one **.** *** |   ELSEIF &I=2
              PUTPIC LINES=2,(&I,&A(3)*100) | two * | and * |   ELSE |   PUTSTRING ('Three')
              ENDIF |   ENDDO |   START 1,NP""")
        self.assertEqual(result["tables"]["printed"],
                         ["Three", "two 2", "and 900", "one  4.50 ***"])

    def test_the_command_line_gives_the_length(self):
        self.gives(self.STEADY, "clock=74", "--start", 7)
        self.gives(f"{self.STEADY} | START 2", "clock=74", "--start", 7)
        self.gives(f"{self.STEADY} | START 2", "clock=100 n=9", "--until", 100)
        self.gives(self.STEADY, "clock=54 relative_clock=30", "--start", 3, "--warmup", 2)
        self.fails(self.STEADY, "no START", "--start")

    def test_named_values_can_be_set(self):
        model = f"""Gap EQU 5 | Twice EQU Gap#2 | Room STORAGE 2 | INITIAL X$More,1 | GENERATE Twice
            ADVANCE X$More | ENTER Room | {END}"""
        self.gives(model, "clock=11 storage.room.capacity=2")
        self.gives(model, "clock=8 storage.room.capacity=4",
                   "--set", "gap=2.5", "--set", "Room=4", "--set", "MORE=3")
        self.gives(f"  REAL &GAP |   LET &GAP=2 |   GENERATE &GAP |   {END}", "clock=7",
                   "--set", "&GAP=7")
        self.fails(model, 'did you mean "gap"', words=("--set", "gapp=1"))
        self.fails(model, "room", words=("--set", "room=1.5"))

    def test_replications_do_not_depend_on_threads_and_a_result_repeats(self):
        words = ("sim", EXAMPLES / "inspection.gps", "--replications", 7)
        result = self.result(*words, "--threads", 1)
        self.assertEqual(result, self.result(*words, "--threads", 3))
        self.assertEqual(result, self.result("sim", self.file("r.json", json.dumps(result))))
        self.assertNotEqual(result["stats"], self.result(*words, "--seed", 2)["stats"])

    def test_precision_adds_replications(self):
        result = self.result("sim", EXAMPLES / "inspection.gps", "--precision", "2%")
        low, high = result["intervals"]["queue.bench.avg_time"]
        self.assertLess(high - low, 0.02 * (high + low))
        self.assertGreater(result["stats"]["run.replications"], 10)

    def test_ties_may_be_random(self):
        model = "GENERATE 5 | A TERMINATE 1 | GENERATE 5 | TERMINATE 1 | START 1"
        self.gives(model, "block.a.entries=1", "--replications", 100)
        self.near(self.gpss(model, "--replications", 8000, "--set", "gpss.ties=random"),
                  "block.a.entries", 0.5)

    def test_the_trace_shows_moves_and_chains(self):
        result = self.gpss("GENERATE 2 | SEIZE F | ADVANCE 3 | RELEASE F | TERMINATE 1 | START 1",
                           "--events", "--dialect", "h")
        self.assertEqual([tuple(row.values())[:6] for row in result["tables"]["trace"]], [
            (2, 1, "1 GENERATE, 2 SEIZE, 3 ADVANCE", "until 5", "", "2@4 1@5"),
            (4, 2, "1 GENERATE", "refused by 2 SEIZE", "2", "1@5"),
            (5, 1, "4 RELEASE, 5 TERMINATE", "ends", "2", "")])

    def test_each_dialect_has_its_report(self):
        name = self.file("m.gps", lines(f"{self.STEADY} | START 5"))
        self.assertRegex(self.strata("sim", name).text, r"UTIL\..*\nF +5 +0\.370 +4\.000 +1 +0 ")
        self.assertRegex(self.strata("sim", name, "--dialect", "h").text,
                         r"Time/Xact.*\nF +0\.370 +5 +4\.000 +AVAIL")

    def test_keys_and_statistics_are_listed(self):
        for topic, name in (("keys", "fleet"), ("statistics", "queue.calls.avg_time")):
            listed = self.strata("list", topic, "--for", EXAMPLES / "ambulance.gps")
            self.assertIn(name, listed.text)

    def test_a_stored_result_still_runs(self):
        stored = json.loads((FIXTURES / "gpss-result-v1.json").read_text())
        stats = self.stats("sim", FIXTURES / "gpss-result-v1.json")
        for name, value in stored["stats"].items():
            self.assertAlmostEqual(stats[name], value, msg=name)


class Files(GpssTest):
    def test_how_a_file_is_saved_changes_nothing(self):
        for opening in ("SIMULATE", "; World"):
            text = lines(f"{opening} | * Очередь | {SERVER} ; конец | START 20")
            wanted = self.stats("sim", self.file("m.gps", text))
            numbered = "".join(f"{10 * i} {line}\n" for i, line in enumerate(text.splitlines(), 1))
            for saved in (text.lower(), text.replace(" ", "\t"), text.replace("\n", "\r\n"),
                          text.replace("\n", "\r"), text.rstrip(), numbered, text + "\x1a",
                          *map(text.encode, ("utf-16", "utf-16-be", "utf-8-sig", "cp1251", "cp866",
                                             "shift_jis"))):
                self.assertEqual(self.stats("sim", self.file("m.txt", saved)), wanted, saved)
            self.assertEqual(self.stats("sim", "-", stdin=text.encode()), wanted)

    def test_worlds_own_files_hold_rich_text(self):
        body = lines(SERVER).replace(" ", "\\tab ").replace("\n", " ; \\'e0\\u1073?\\par\r\n")
        rich = ("{\\rtf1\\ansi{\\fonttbl{\\f0\\fnil Courier;}}\r\n{\\*\\generator X;}\\f0\\fs20 "
                + body + "}\r\n").encode()
        wanted = self.gpss(SERVER, "--start", 20)["stats"]
        for head in (b"\xd3\x07\0\0\xaf\x0b\0\0" + bytes(200), b""):
            self.assertEqual(self.stats("sim", self.file("w.gps", head + rich + b"\0\1\2"),
                                        "--start", 20), wanted)
        self.refuses("sim", self.file("w.gps", bytes(9) + rich[:-20]), saying="cut short")

    def test_the_dialect_is_told_from_the_text(self):
        for dialect, text in (
                ("h", "SIMULATE | GENERATE 5"), ("h", "GENERATE RVEXPO(1,5) ; jobs"),
                ("h", "  GENERATE 5 |   QUEUE L join the line"), ("world", "GENERATE 5"),
                ("world", "SIMULATE | GENERATE 5 ; jobs"), ("world", "GENERATE 5 | OUT: | ; ends"),
                ("world", "SIMULATE | A VARIABLE 2#3 | GENERATE V$A")):
            config = self.gpss(f"{text} |   {END}")["config"]
            self.assertEqual(config["gpss.dialect"], dialect, text)

    def test_h_has_bare_comments_numbered_labels_and_macros(self):
        self.gives("""          SIMULATE
 1        FUNCTION   RN1,D1         always three
1,3
 USE      STARTMACRO
          SEIZE      #A
          ADVANCE    #B
          RELEASE    #A
          ENDMACRO
          GENERATE   ,,_            one job, on two lines
                     ,1
 USE      MACRO      CPU,FN1
 USE      MACRO      DISK,4
          SPLIT      1,LAST
          TERMINATE                 the first is done
 LAST     TERMINATE  1
          START      1
          END
Whatever follows is not read.""", "clock=7 facility.cpu.avg_time=3")


class BadInput(GpssTest):
    def test_mistakes_in_the_text_name_their_line(self):
        for statement, *saying in (
                ("SIEZE F", '"SIEZE"', 'did you mean "SEIZE"'),
                ("HERE1 ADVANSE 5", 'did you mean "ADVANCE"'),
                ("TRANSFER ,NOWHERE", 'label "NOWHERE" is not defined'),
                ("ADVANCE V$COST", '"COST" is not defined'), ("ADVANCE SOON", '"SOON"'),
                ("ENTER ROOM", "STORAGE"), ("SEIZE", "needs its operand A"),
                ("TEST Q1,2", "operator"), ("ADVANCE (1+", "parentheses"),
                ("ADVANCE (Expo(1,2))", '"EXPO"'), ("ADVANCE (Normal(1,2))", "NORMAL(stream"),
                ("PROCEDURE Twice(x) BEGIN", "PROCEDURE is not supported", "PLUS"),
                ("JOIN GROUP", "JOIN is not supported"),
                ("F FUNCTION RN1,D3 | .5,1/1,2", "2 points"),
                ("ADVANCE " + "(" * 5000 + "1" + ")" * 5000, "terms")):
            self.fails(f"GENERATE 5 | {statement} | {END}", "m.gps:2: ", *saying)
        self.fails("", "no GENERATE")

    def test_mistakes_in_a_run_name_the_transaction_and_the_clock(self):
        for statement, *saying in (
                ("RELEASE F", "facility F", "not held"), ("RETURN F", "PREEMPT"),
                ("LEAVE S", "storage S is overdrawn"), ("ENTER S,3", "overdrawn", "capacity is 2"),
                ("DEPART L", "queue L"), ("ADVANCE 2,3", "negative"), ("ADVANCE -1", "negative"),
                ("ADVANCE (1/X1)", "division by zero"), ("ADVANCE (SQR(-1))", "undefined"),
                ("SEIZE X1", "no facility 0"), ("ADVANCE V$V", "refers to itself"),
                ("MSAVEVALUE M,3,1,0", "row is 3"), ("TRANSFER ,X1", "block is 0"),
                ("GENERATE 9", "enter a GENERATE"), ("ADVANCE (10^200)", "10^100")):
            self.fails(f"S STORAGE 2 | V VARIABLE V$V | M MATRIX ,2,2 | GENERATE 5 | {statement} | "
                       f"{END}", "m.gps:5: transaction 1 at clock 5: ", *saying)

    def test_a_model_that_cannot_end_is_explained(self):
        self.fails("GENERATE 5 | TERMINATE | START 1", "m.gps:3: ", "nothing lowers the count")
        self.fails(f"GENERATE 5 | A ADVANCE 1 | TRANSFER ,A | {END}", "nothing lowers the count")
        self.fails("GENERATE 5 | TEST L X1,0,OUT | TERMINATE 1 | OUT TERMINATE | START 1",
                   "nothing lowers the count", words=("--set", "gpss.patience=1M"))
        self.fails(f"GENERATE 5 | A TEST E X1,1,A | {END}", "m.gps:2: transaction 1 at clock 5",
                   "no time passes")
        self.fails(f"GENERATE 0 | ADVANCE 1 | {END}", "no time passes",
                   words=("--set", "run.most_present=10K"))
        self.fails("GENERATE 0 | TERMINATE 1", "no time passes",
                   words=("--until", 5, "--set", "gpss.most_at_one_instant=1M"))
        self.fails("GENERATE 1,,,2 | TERMINATE 1 | START 3", "no transaction is left", "still at 1")
        self.fails(f"""{ONE} | SEIZE A | ADVANCE 1 | SEIZE B | TERMINATE 1
            {ONE} | SEIZE B | ADVANCE 1 | SEIZE A | {END}""", "at clock 1", "every transaction is",
                   "transaction 1 is blocked at SEIZE B on line 4, which transaction 2 holds")
        self.fails(f"  {ONE} |   TERMINATE 1 |  A HERE |   GOTO A |   START 1", "do not end")

    def test_a_long_wait_for_a_timer_is_no_fault(self):
        self.gives(f"GENERATE 1 | TERMINATE | GENERATE 500000 | {END}", "clock=500000",
                   "--set", "gpss.patience=100K")

    def test_a_queue_that_grows_without_bound_is_stopped(self):
        self.fails("GENERATE 1 | QUEUE L | SEIZE F | ADVANCE 1000 | RELEASE F | TERMINATE 1 | "
                   "START 1000000", "grows without bound", "blocked at SEIZE F on line 3",
                   words=("--set", "run.most_present=100K"))

    def test_doubtful_runs_are_warned_of(self):
        for model, saying in (
                (f"{ONE} | SEIZE F | {END}", "while it holds facility F"),
                (f"SIMULATE | {ONE} | SAVEVALUE A,2.5 | {END}", "m.gps:3: a fraction is dropped"),
                ("GENERATE 1 | LOGIC S XN1 | TERMINATE 1 | START 2000", "first 1,000"),
                (f"{ONE} | ADVANCE P$SIZE | {END}", "before it is set"),
                ("GENERATE 1 | ADVANCE (Normal(1,0,1)) | TERMINATE 1 | START 50", "counts as 0"),
                (f"GENERATE 1 | LINK C,FIFO | GENERATE 99 | {END}", "seems overloaded")):
            self.assertIn(saying, self.gpss(model)["warnings"][0])
        batch = "GENERATE ,,,500 | SEIZE F | ADVANCE 1 | RELEASE F | TERMINATE 1 | START 100"
        self.assertEqual(self.gpss(batch)["warnings"], [])
