"""How long each notebook runs, from starting its kernel, and its peak memory."""

from collections.abc import Iterator
from functools import partial

import notebooks
from measure import seconds
from nbformat.v4 import new_code_cell

# Linux only, in kilobytes. getrusage would report the peak of the kernel's parent.
PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def rows() -> Iterator[list[str]]:
    yield ["Notebook", "Lesson and exercises (s)", "Whole (s)", "Peak memory (MB)"]
    for path in notebooks.lessons():
        lesson, whole = notebooks.lesson(notebooks.read(path)), notebooks.read(path)
        whole.cells.append(new_code_cell(PEAK))
        times = [seconds(partial(notebooks.execute, n)) for n in (lesson, whole)]
        title = whole.cells[0].source.partition("\n")[0].lstrip("# ")
        peak = int(whole.cells[-1].outputs[0].text) / 1000
        yield [f"[{title}]({path.name})", *(f"{value:.0f}" for value in (*times, peak))]
