"""Times contenders side by side, on a machine that others may be using too."""

import os
import statistics
import time
from pathlib import Path

from harness import library


class Effort:
    """A quick run takes fewer and shorter turns, so its figures scatter more."""

    quick = False

    def rounds(self, usual: int) -> int:
        return max(2, usual // 3) if self.quick else usual

    def turn_seconds(self) -> float:
        return 0.06 if self.quick else 0.12  # long enough for an idle core to wake


effort = Effort()


def stolen_seconds():
    """How long a hypervisor has kept this machine's cores waiting."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


class Referee:
    """Has a turn taken again if the machine did not give it whole cores. It never sees a result."""

    def __init__(self):
        self.patience = 300.0
        self.turns = self.retaken = self.tolerated = 0
        self.arithmetic = min(library.time_arithmetic(1) for _ in range(20))

    def shares_a_core(self):
        return min(library.time_arithmetic(2) for _ in range(3)) > 1.75 * self.arithmetic

    def watch(self, turn, threads=2):
        self.turns += 1
        while True:
            start, stolen = time.perf_counter(), stolen_seconds()
            result = turn()
            length = time.perf_counter() - start
            robbed = stolen_seconds() - stolen > 0.1 * length
            if not robbed and not (threads > 1 and self.shares_a_core()):
                return result
            if self.patience <= 0:
                self.tolerated += 1
                return result
            self.patience -= length
            self.retaken += 1

    def verdict(self):
        return (f"{self.turns} turns count. {self.retaken} more were disturbed and taken again, "
                f"and {self.tolerated} disturbed ones count because the time for that ran out.")


referee = Referee()


def take_turn(function):
    time.sleep(0.02)  # the last contender's threads stop spinning
    calls = []
    while sum(calls) < effort.turn_seconds():
        start = time.perf_counter()
        function()
        calls.append(time.perf_counter() - start)
    return statistics.median(calls)


def race(contenders, rounds=7):
    """Median seconds per call of each (threads, function), taking turns."""
    samples = {key: [] for key in contenders}
    cores = sorted(os.sched_getaffinity(0))
    for number in range(effort.rounds(rounds)):
        for key, (threads, function) in contenders.items():
            library.set_threads(threads)
            # Cores can differ in speed, so a single thread gets each in turn.
            os.sched_setaffinity(0, [cores[number % len(cores)]] if threads == 1 else cores)
            samples[key].append(referee.watch(lambda: take_turn(function), threads))
    os.sched_setaffinity(0, cores)
    library.set_threads(2)
    return {key: statistics.median(seconds) for key, seconds in samples.items()}
