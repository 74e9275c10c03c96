"""Long runs: a progress bar, and work shared out to an executor."""

import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

Result = TypeVar("Result")
_JOBS_IN_FLIGHT = 1024


def progress_bar(total: int, unit: str, wanted: bool) -> "tqdm":
    # tqdm reads its environment on import, so that waits until a bar is wanted.
    from tqdm import tqdm

    # A notebook keeps a pink strip wherever standard error was written to.
    in_notebook = type(sys.stdout).__module__.startswith("ipykernel")
    file = sys.stdout if in_notebook else sys.stderr
    is_seen = in_notebook or (file is not None and file.isatty())
    # disable=False would override TQDM_DISABLE, which silences the bar in a build.
    quiet = {} if wanted and is_seen else {"disable": True}
    return tqdm(total=total, unit=unit, delay=2, leave=False, file=file, **quiet)


def in_order(
    run: Callable[..., Result], jobs: Sequence, executor: Executor | None
) -> Iterator[Result]:
    """Yield each job's result, without queueing all the jobs at once."""
    for first in range(0, len(jobs), _JOBS_IN_FLIGHT):
        wave = jobs[first : first + _JOBS_IN_FLIGHT]
        yield from executor.map(run, wave) if executor else map(run, wave)
