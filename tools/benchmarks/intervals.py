"""How often the 95% confidence interval of a queue's mean wait holds the true value."""
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count
from typing import Callable

from .measure import Bench, run

SEEDS = 200
LOADS = (0.5, 0.8, 0.9)
METHODS = {"batch means": "",
           "replications": "--customers 20K --replications 10",
           "--precision": "--customers 10K --precision 5%"}
# The share of so few runs says little, so a cell with fewer claims is judged on all its runs.
FEWEST_CLAIMS = 50


@dataclass
class Queue:
    name: str
    words: list[str]
    wait: float


def mm1(load: float) -> Queue:
    return Queue("M/M/1", ["M/M/1", "--arrival-rate", str(load), "--service-rate", "1"],
                 load / (1 - load))


def mm2(load: float) -> Queue:
    return Queue("M/M/2", ["M/M/2", "--arrival-rate", str(2 * load), "--service-rate", "1"],
                 load ** 2 / (1 - load ** 2))


def lognormal(load: float, deviation: float = 2) -> Queue:
    """The mean wait is Pollaczek and Khinchine's."""
    service = f"lognormal(mean=1, sd={deviation})"
    return Queue(service, ["M/G/1", "--arrival-rate", str(load), "--service", service],
                 load * (1 + deviation ** 2) / (2 * (1 - load)))


def judge_cell(bench: Bench, queue: Queue, flags: str, title: str) -> None:
    """A run that warns makes no claim."""
    def holds(seed: int) -> list[bool]:
        output = run([bench.strata, "queue", *queue.words, *flags.split(), "--seed", str(seed),
                      "--threads", "1", "--json", "-"]).output
        result, _ = json.JSONDecoder().raw_decode(output[output.index("{\n"):])
        low, high = result["intervals"]["wait.mean"]
        return [] if result["warnings"] else [low <= queue.wait <= high]

    with ThreadPoolExecutor(cpu_count()) as pool:
        claims = [claim for each in pool.map(holds, range(1, SEEDS + 1)) for claim in each]
    warned = SEEDS - len(claims)
    print(f"  {queue.name}, {title}: {warned} warn, and {sum(claims)} of {len(claims)} others hold")
    if len(claims) >= FEWEST_CLAIMS:
        bench.judge("share of the claims that hold", sum(claims) / len(claims), least=0.9)
    else:
        bench.judge("share of the runs that hold or warn", (sum(claims) + warned) / SEEDS,
                    least=0.9)
    if queue.name.startswith("M/M"):
        bench.judge("share that warn", warned / SEEDS, most=0.1)


def coverage(bench: Bench) -> None:
    """the 95% intervals of the mean wait that hold its true value, over 200 seeds"""
    judge_cell(bench, lognormal(0.7, deviation=4), "--customers 100K", "load 0.7, 100K customers")
    queues: list[Callable[[float], Queue]] = [mm1, mm2, lognormal]
    for method, flags in METHODS.items():
        for queue_at in queues:
            for load in LOADS:
                judge_cell(bench, queue_at(load), flags, f"load {load}, {method}")


PARTS: dict[str, Callable[[Bench], None]] = {"coverage": coverage}
