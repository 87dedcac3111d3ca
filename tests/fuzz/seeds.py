"""Writes the fuzzer's first inputs, a folder for each target: seeds.py STRATA FOLDER.

They are the examples, the fixtures, and the texts that the tests hold or make.
"""
import ast
import re
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools"))
import command  # noqa: E402
import gpss  # noqa: E402
import test_block_traces  # noqa: E402
import test_formats  # noqa: E402
import test_input  # noqa: E402
import test_website  # noqa: E402

STRATA, OUTPUT = (Path(word).resolve() for word in sys.argv[1:])
LARGEST = 16000
GUEST = """
static char line[64] = "seed";
static long call(long n, long a, long b, long c) {
    register long a7 asm("a7") = n, a0 asm("a0") = a, a1 asm("a1") = b, a2 asm("a2") = c;
    asm volatile("ecall" : "+r"(a0) : "r"(a7), "r"(a1), "r"(a2) : "memory");
    return a0;
}
void _start(void) {
    for (volatile double x = 1; x < 9; x *= 1.5) line[(int)x] += call(214, 0, 0, 0) % 7;
    call(64, 1, (long)line, 0);
    call(93, 0, 0, 0);
}"""


def files(*patterns):
    return [path.read_bytes() for pattern in patterns for path in command.ROOT.glob(pattern)]


def texts_in(*tests):
    trees = [ast.parse(text) for text in files(*(f"tests/tools/test_{name}.py" for name in tests))]
    return [node.value for tree in trees for node in ast.walk(tree)
            if isinstance(node, ast.Constant) and isinstance(node.value, str)]


def with_lines(*tests):
    return [text for text in texts_in(*tests) if "\n" in text]


def output(*words, given=b""):
    return subprocess.run(words, input=given, stdout=subprocess.PIPE, check=True).stdout


def program(compiler):
    with tempfile.NamedTemporaryFile() as made:
        output(compiler, "-O1", "-g", "-static", "-nostdlib", "-Wl,-N,--no-warn-rwx-segments",
               "-xc", "-", "-o", made.name, given=GUEST.encode())
        return Path(made.name).read_bytes()


def chunks_of(trace):
    """As the `native` target takes them: unpacked, each after its length."""
    at, chunks = 12, b""
    while at < len(trace) - 16:
        [size] = struct.unpack_from("<I", trace, at)
        content = output("zstd", "-dc", given=trace[at + 4:at + 4 + size])[:0xffff]
        chunks += struct.pack("<H", len(content)) + content
        at += 4 + size
    return chunks


def seeds():
    natives = files("tests/fixtures/*.strata") + [
        output(STRATA, "trace", "convert", command.SAMPLE, "-", "-n", "200")]
    lines = [test_formats.sample(name, 12)[0] for name in test_formats.LINES]
    records = command.champsim_records(8)
    models = [text for text in files("examples/**/*.toml") if b"extends" not in text]
    return {
        "traces": [*natives, *lines, records, test_input.tar(lines[0].encode())[:2048],
                   *(pack(records) for pack in test_input.PACKERS.values()),
                   *(save(lines[1]) for save in test_formats.SAVED_FORMS.values()),
                   *files("examples/*.txt"), *with_lines("formats", "input", "run")],
        "native": map(chunks_of, natives),
        "elf": [program("riscv64-linux-gnu-gcc")],
        "listings": files("examples/listings/*") + with_lines("listings"),
        "models": models + [text for text in texts_in(
            "networks", "continuous", "hybrid", "deadlock", "scheduler", "disks", "website")
            if " = " in text],
        "gpss": files("examples/gpss/*") + [
            gpss.lines(text + ending) for text in texts_in("gpss", "gpss_reference") if "|" in text
            for ending in ("", " | TERMINATE 1 | START 3")],
        "settings": [*files("system/config/presets/*", "examples/machines/*",
                            "tests/fixtures/*.json",
                            "tests/fixtures/sweep-v1/study.toml"), *with_lines("sweep"),
                     "-l1-usize 1k -l1-ubsize 32 -l1-uassoc 4 -l1-uccc -informat d -l2-ufetch t"],
        "expressions": ["4K..1M,3", "0.1..0.9+0.1", "1..64x4", "2.5M", "1/4", "5ms",
                        *(text for text in texts_in("continuous", "fit", "queue") if "(" in text),
                        *(text for model in models for text in re.findall(rb'= "(.*)"', model))],
        "logs": [test_website.log_of((0, "a", "/", 5), (3000, "b", "/x?y", 0)),
                 *test_block_traces.in_every_format(6)[1].values(),
                 *with_lines("block_traces", "fit", "website")],
        "sheets": ['question,asks for,answer\nrow.1,,5 ms,85%,4 KiB,0x1f,"2,5",hit and b,why\n'
                   "1,,1/4 s\n2,,0.85\n3,,1e3\n4,,-\n6,,miss\n",
                   *files("tests/fixtures/lab-v1/student/*"),
                   *with_lines("lab_answers", "lab_grading")]}


for target, inputs in seeds().items():
    (OUTPUT / target).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(inputs):
        content = seed.encode(errors="replace") if isinstance(seed, str) else seed
        if len(content) <= LARGEST:
            (OUTPUT / target / f"seed-{number}").write_bytes(content)
