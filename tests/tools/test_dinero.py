"""The options that the atos-tools fork adds to Dinero IV, against a plain model."""
import random
import re

from command import CommandTest


def lru_misses(blocks, sets, ways):
    stacks, misses = [[] for _ in range(sets)], 0
    for block in blocks:
        stack = stacks[block % sets]
        misses += block not in stack
        stack[:] = [block] + [other for other in stack if other != block][:ways - 1]
    return misses


def plru_misses(blocks, sets, ways):
    """Empty ways fill in order. Then each step goes to the half that was used less recently."""
    lines, misses = [[] for _ in range(sets)], 0
    for now, block in enumerate(blocks):
        held = lines[block % sets]
        way = next((way for way, (_, other) in enumerate(held) if other == block), None)
        if way is None:
            misses += 1
            way, width = (len(held), 1) if len(held) < ways else (0, ways)
            while width > 1:
                width //= 2
                way += width * (max(held[way:way + width]) > max(held[way + width:way + 2 * width]))
        held[way:way + 1] = [(now, block)]
    return misses


class Fork(CommandTest):
    def test_any_number_of_sets_or_ways_and_pseudo_lru(self):
        dice = random.Random(1)
        for size, ways, policy, model in ((48, 12, "l", lru_misses), (6, 4, "l", lru_misses),
                                          (4, 8, "p", plru_misses), (3, 4, "p", plru_misses)):
            blocks = [dice.randrange(size * 24) for _ in range(5000)]
            text = self.strata("dinero", "-l1-dsize", f"{size}k", "-l1-dbsize", 64, "-l1-dassoc",
                               ways, "-l1-drepl", policy, "-informat", "d",
                               stdin="".join(f"0 {64 * each:x}\n" for each in blocks).encode()).text
            self.assertEqual(int(re.search(r"Demand Misses\s+(\d+)", text)[1]),
                             model(blocks, size * 16 // ways, ways))

    def test_pseudo_lru_needs_a_whole_tree(self):
        self.refuses("dinero", "-l1-usize", "48k", "-l1-ubsize", 64, "-l1-uassoc", 12, "-l1-urepl",
                     "p", saying="power of two", status=2)
