"""Time and memory of a call."""

import time
import tracemalloc
from collections.abc import Callable


def seconds(*calls: Callable, rounds: int = 25) -> list[float]:
    """Return each call's best time. They take turns, so a busy moment hits all alike."""
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def megabytes(call: Callable) -> float:
    """Return the most memory that the call holds at once, beyond its input."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
