"""Monte Carlo studies of any estimator on any model."""

import zlib
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Literal, Protocol, TypeAlias, cast

import numpy as np

from ._core.progress import in_order, progress_bar
from ._inputs import checks
from ._inputs.doubts import Doubt, collect, warn
from ._inputs.types import Floats

# Fixed, since the chunks decide which random numbers each replication gets.
_CHUNK = 100
Estimators: TypeAlias = Callable[..., object] | Mapping[str, Callable[..., object]]
_Values: TypeAlias = Floats | dict | None


class Sampler(Protocol):
    def sample(self, size: int, rng: np.random.Generator, /) -> object: ...


@dataclass(frozen=True, eq=False)
class Study:
    """The outcome of `simulate`.

    Attributes
    ----------
    values
        One row for each replication that gave a result. If the estimator returned a
        dict, this is a dict of such arrays, and ``study[name]`` gives one.
    warnings
        How many replications raised each kind of doubt. Under "no value: name" are
        those that gave other results but none of that name, which is NaN in their rows.
    failures
        How many replications gave no result, under ``errors="count"``.
    """

    values: Floats | dict
    warnings: dict[str, int]
    failures: int

    def __getitem__(self, name: Hashable) -> Floats:
        return cast(dict, self.values)[name]


def simulate(
    model: Sampler,
    estimator: Estimators,
    size: int,
    replications: int,
    *,
    seed: int | str,
    executor: Executor | None = None,
    errors: Literal["raise", "count"] = "raise",
    progress: bool = True,
) -> Study:
    """Apply an estimator to many samples from a model.

    The result depends on the seed alone, and never on the executor or its workers.
    Only one sample a worker is held at a time. Doubts are counted, not shown.

    Parameters
    ----------
    model
        Anything with ``sample(size, rng)``, which returns a tuple of arrays or one.
    estimator
        Called as ``estimator(x, y)``. It returns a number, an `Estimate`, an array or
        tuple of numbers, or a dict of these. A dict of estimators applies each to the
        same samples, and under ``errors="count"`` one's failure costs the others nothing.
    seed
        A whole number, or a name for the study.
    executor
        Any `concurrent.futures` executor, such as a process pool or a Dask client's
        ``get_executor()``. The model and estimator must be picklable for it.
    errors
        "raise", or "count" to leave out the replications that raise ValueError or
        return None. It warns if that leaves them out of several named results at once.
    progress
        Show a bar in a terminal or a notebook once a study has run for two seconds.

    Returns
    -------
    :
        A `Study`, with a row of values for each replication that gave a result.

    Examples
    --------
    >>> import tailgini as tg
    >>> model = tg.models.TransformedCauchy(gamma=0.4)
    >>> study = tg.simulate(model, lambda x, y: tg.hill(x, 100), 1000, 200, seed=1)
    >>> print(f"{study.values.mean():.2f}")
    0.40
    """
    size = checks.count(size, "size")
    replications = checks.count(replications, "replications")
    checks.option(errors, "errors", ("raise", "count"))
    if isinstance(seed, str):
        seed = zlib.crc32(seed.encode())
    checks.count(seed, "seed", 0)
    runs = range(replications)
    chunks = [runs[start : start + _CHUNK] for start in runs[::_CHUNK]]
    run = partial(_run_chunk, model, estimator, size, int(seed), errors)

    values: _Values = None
    done, warnings, reasons = 0, Counter[str](), Counter[str]()
    with progress_bar(replications, "run", progress) as bar:
        for results, doubts, failed in in_order(run, chunks, executor):
            for result in results:
                values = _record(values, result, done, replications)
                done += 1
            warnings.update(doubts)
            reasons.update(failed)
            bar.update(len(results) + len(failed))
    failures = reasons.total()
    reason = max(reasons, key=reasons.__getitem__, default="")
    if not done:
        raise ValueError(f"All {failures} replications failed: {reason}")
    values = _filled(values, done, warnings, "no value")
    if failures and isinstance(values, dict) and len(values) > 1:
        message = (
            f"{failures} of {replications} replications failed and are left out under "
            f"every name, most often because: {reason}"
        )
        warn(Doubt("replications left out", message))
    return Study(values, dict(sorted(warnings.items())), failures)


def _run_chunk(
    model: Sampler,
    estimator: Estimators,
    size: int,
    seed: int,
    errors: str,
    runs: range,
) -> tuple[list[_Values], list[str], list[str]]:
    """Return the results, the doubts raised, and the reason for each failure."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(runs.start,)))
    results, labels, reasons = [], list[str](), []
    with collect() as doubts:
        for _ in runs:
            sample = model.sample(size, rng)
            arrays = sample if isinstance(sample, tuple) else (sample,)
            try:
                results.append(_apply(estimator, arrays, errors))
            except ValueError as error:
                if errors == "raise":
                    raise
                reasons.append(str(error))
            labels += {doubt.label for doubt in doubts}
            doubts.clear()
    return results, labels, reasons


def _apply(estimator: Estimators, arrays: tuple, errors: str) -> _Values:
    if not isinstance(estimator, Mapping):
        return _numbers(estimator(*arrays), errors)
    results = dict.fromkeys(estimator)
    for name, each in estimator.items():
        with suppress(*[ValueError] if errors == "count" else []):
            results[name] = _apply(each, arrays, errors)
    return results


def _numbers(result: object, errors: str) -> _Values:
    if isinstance(result, Mapping):
        return {
            name: None if each is None and errors == "count" else _numbers(each, errors)
            for name, each in result.items()
        }
    if isinstance(result, tuple | list):
        return np.array([_numbers(each, errors) for each in result])
    if result is None:
        raise ValueError("The estimator gave None; return a number, or NaN for none.")
    # A copy, since a view would keep its whole sample alive.
    return np.array(getattr(result, "value", result), dtype=float)


def _record(values: _Values, result: _Values, row: int, rows: int) -> _Values:
    """Write a result into its row, under each name. Rows not written stay masked."""
    if result is None:
        return values
    if values is None:
        values = (
            {} if isinstance(result, dict) else np.ma.masked_all((rows, *result.shape))
        )
    match values, result:
        case dict(), dict():
            for name, each in result.items():
                values[name] = _record(values.get(name), each, row, rows)
        case np.ndarray(), np.ndarray() if values.shape[1:] == result.shape:
            values[row] = result
        case _:
            raise ValueError(
                "The estimator's results differ in shape from one replication to another."
            )
    return values


def _filled(values: _Values, rows: int, gaps: Counter, label: str) -> Floats | dict:
    """Turn what was never written into NaN, and count it under its name."""
    if isinstance(values, dict):
        return {n: _filled(v, rows, gaps, f"{label}: {n}") for n, v in values.items()}
    masked = np.ma.masked_all(rows) if values is None else values[:rows]
    gaps.update(label for row in np.ma.getmaskarray(masked) if row.any())
    return np.ma.filled(masked, np.nan)
