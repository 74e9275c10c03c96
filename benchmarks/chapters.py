"""How long each notebook runs, from starting its kernel, and its peak memory."""

import time
from collections.abc import Iterator
from functools import partial

from measure import seconds
from nbformat.v4 import new_code_cell

from tools import notebooks

# Linux only, in kilobytes. getrusage would report the peak of the kernel's parent.
PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def rows() -> Iterator[list[str]]:
    yield ["Notebook", "Lesson and exercises (s)", "Whole (s)", "Peak memory (MB)"]
    for path in notebooks.lessons():
        lesson, whole = notebooks.lesson(notebooks.read(path)), notebooks.read(path)
        whole.cells.append(new_code_cell(PEAK))
        # The work is done in the kernel's process, so only the wall clock sees it.
        runs = (partial(notebooks.execute, each) for each in (lesson, whole))
        times = [seconds(run, time.perf_counter) for run in runs]
        title = whole.cells[0].source.partition("\n")[0].lstrip("# ")
        peak = int(whole.cells[-1].outputs[0].text) / 1000
        yield [f"[{title}]({path.name})", *(f"{value:.0f}" for value in (*times, peak))]
