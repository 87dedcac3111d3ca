"""A plain GPSS: one list is the current events chain, and each scan tries everyone on it.

A model is a list of blocks (verb, operand, ...), in which a block is named by its number.
"""
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

MODULUS = 2 ** 31 - 1
RELATIONS = {"L": lambda a, b: a < b, "E": lambda a, b: a == b, "GE": lambda a, b: a >= b}


@dataclass(eq=False)
class Transaction:
    priority: int
    family: object
    next: object
    block: int = 0
    parameter: int = 0
    newest: bool = False
    interruptions: int = 0
    left: object = None
    since: dict = field(default_factory=dict)


class Plain:
    def __init__(self, blocks, capacity):
        self.blocks = [None, *blocks]
        self.capacity = capacity
        self.x = 266301881 * pow(742938285, 100000, MODULUS) % MODULUS
        self.clock, self.count, self.restart = 0, 1, False
        self.current, self.future = [], []
        self.total, self.present = Counter(), Counter()
        self.level, self.area, self.entries, self.zeros = (Counter() for _ in range(4))
        self.holders, self.chains = defaultdict(list), defaultdict(list)
        self.values, self.switches, self.meetings, self.made = Counter(), Counter(), {}, Counter()

    def uniform(self):
        self.x = self.x * 742938285 % MODULUS
        return self.x / MODULUS

    def interval(self, mean, spread):
        return mean - spread + 2 * spread * self.uniform() if spread else mean

    def join(self, it):
        self.current.insert(sum(other.priority >= it.priority for other in self.current), it)

    def generate(self, number):
        _, mean, spread, _, limit, priority = self.blocks[number]
        self.made[number] += 1
        delay = self.interval(mean, spread)
        if self.made[number] <= limit:
            it = Transaction(priority, object(), number)
            if delay:
                self.future.append((self.clock + delay, it))
            else:
                self.join(it)
                self.restart = True

    def value(self, it, operand):
        if isinstance(operand, int):
            return operand
        return {"P1": it.parameter, "PR": it.priority, "AC1": self.clock,
                "X1": self.values[1], "X2": self.values[2], "Q1": self.level["queue.1"],
                "S1": self.level["storage.1"], "W2": self.present[2]}[operand]

    def admits(self, it, number):
        verb, *operands = self.blocks[number]
        if verb in ("SEIZE", "PREEMPT"):
            holders = self.holders[self.value(it, operands[0])]
            return not holders or (verb == "PREEMPT" and it.priority > holders[-1].priority)
        if verb == "ENTER":
            return self.level["storage.1"] + self.value(it, operands[1]) <= self.capacity
        if verb.startswith("TEST"):
            return RELATIONS[verb[5:]](*(self.value(it, operand) for operand in operands))
        if verb.startswith("GATE"):
            return {"LS": self.switches[operands[0]], "LR": not self.switches[operands[0]],
                    "NU": not self.holders[operands[0]],
                    "SNF": self.level["storage.1"] < self.capacity}[verb[5:]]
        return True

    def add(self, name, units):
        self.level[name] += units
        self.entries[name] += max(units, 0)

    def take(self, it, number):
        holders = self.holders[number]
        if holders:
            victim = holders[-1]
            victim.interruptions += 1
            for event in [event for event in self.future if event[1] is victim]:
                self.future.remove(event)
                victim.left = event[0] - self.clock
        holders.append(it)
        self.level[f"facility.{number}"] = 1
        self.entries[f"facility.{number}"] += 1

    def resume(self, it):
        it.interruptions -= 1
        if not it.interruptions and it.left is not None:
            self.future.append((self.clock + it.left, it))
            it.left = None

    def give(self, it, number):
        holders = self.holders[number]
        resumes = it if holders[-1] is not it else holders[-2] if len(holders) > 1 else None
        holders.remove(it)
        self.level[f"facility.{number}"] = int(bool(holders))
        if resumes:
            self.resume(resumes)
        self.restart |= resumes is not it

    def meet(self, it, verb, count):
        members = self.meetings.setdefault((it.block, it.family), [])
        members.append(it)
        self.current.remove(it)
        if verb == "ASSEMBLE" and len(members) > 1:
            self.present[it.block] -= 1
        if len(members) == count:
            for member in members[:1] if verb == "ASSEMBLE" else members:
                self.join(member)
            members.clear()
            self.restart = True

    def perform(self, it, verb, a=None, b=None, c=None, *_):
        """Returns whether the transaction stops."""
        self.restart |= verb.split()[0] in ("SEIZE", "PREEMPT", "ENTER", "LEAVE", "LOGIC", "SPLIT",
                                            "PRIORITY", "BUFFER")
        if verb == "ADVANCE" and (delay := self.interval(a, b)):
            self.current.remove(it)
            if it.interruptions:
                it.left = delay
            else:
                self.future.append((self.clock + delay, it))
            return True
        if verb == "TERMINATE":
            self.current.remove(it)
            self.present[it.block] -= 1
            self.count -= a
        elif verb in ("SEIZE", "PREEMPT"):
            self.take(it, self.value(it, a))
        elif verb in ("RELEASE", "RETURN"):
            self.give(it, self.value(it, a))
        elif verb in ("ENTER", "LEAVE"):
            self.add("storage.1", self.value(it, b) * (1 if verb == "ENTER" else -1))
        elif verb == "QUEUE":
            self.add(f"queue.{a}", 1)
            it.since[a] = self.clock
        elif verb == "DEPART":
            self.add(f"queue.{a}", -1)
            self.zeros[f"queue.{a}"] += it.since[a] == self.clock
        elif verb == "ASSIGN":
            it.parameter = b
        elif verb == "SAVEVALUE":
            self.values[a] = self.value(it, b)
        elif verb == "LOGIC I":
            self.switches[a] ^= 1
        elif verb == "PRIORITY":
            self.current.remove(it)
            it.priority = a
            self.join(it)
        elif verb == "TRANSFER":
            it.next = (b, c) if a == "BOTH" else b if a == "" or self.uniform() >= a else c
        elif verb == "SPLIT":
            for _ in range(a):
                self.join(replace(it, next=b, since=dict(it.since), interruptions=0))
                self.total[it.block] += 1
                self.present[it.block] += 1
        elif verb in ("ASSEMBLE", "GATHER"):
            self.meet(it, verb, a)
        elif verb == "LINK":
            chain = self.chains[a]
            chain.insert({"FIFO": len(chain), "LIFO": 0,
                          "P1": sum(other.parameter <= it.parameter for other in chain)}[b], it)
            self.add(f"chain.{a}", 1)
            self.current.remove(it)
        elif verb == "UNLINK":
            for member in self.chains[a][:c]:
                self.chains[a].remove(member)
                self.add(f"chain.{a}", -1)
                member.next = b
                self.join(member)
                self.restart = True
        return verb in ("TERMINATE", "ASSEMBLE", "GATHER", "LINK", "BUFFER")

    def move(self, it):
        while True:
            wanted = it.next if isinstance(it.next, tuple) else [it.next]
            number = next((each for each in wanted if self.admits(it, each)), None)
            if number is None:
                return
            left, it.block, it.next = it.block, number, number + 1
            self.present[left] -= 1
            self.present[number] += 1
            self.total[number] += 1
            if it.newest:
                self.generate(left)
            it.newest = self.blocks[number][0] == "GENERATE"
            if self.perform(it, *self.blocks[number]):
                return

    def run(self):
        for number, block in enumerate(self.blocks[1:], 1):
            if block[0] == "GENERATE":
                self.generate(number)
        while True:
            unscanned = list(self.current)
            while unscanned:
                self.restart = False
                self.move(unscanned.pop(0))
                if self.count <= 0:
                    return self
                if self.restart:
                    unscanned = list(self.current)
            time = min(time for time, _ in self.future)
            for name, level in self.level.items():
                self.area[name] += level * (time - self.clock)
            self.clock = time
            for event in [event for event in self.future if event[0] == time]:
                self.future.remove(event)
                self.join(event[1])
