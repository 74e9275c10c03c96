"""Imports run one way, and the public names have real types."""

import ast
import inspect
import sys
import typing
from importlib.util import resolve_name
from pathlib import Path

import pytest

import tailgini as tg

PACKAGE = Path(tg.__file__).parent
# A part may import from the layers before its own, and from no other.
LAYERS = [
    {"formulas"},
    {"_inputs", "datasets"},
    {"_intervals", "_files"},
    {"_core"},
    {"_extremes", "models", "_simulation"},
    {"_shortfall", "_systemic", "_kendall"},
    {"_report", "_forecast"},
    {"__init__"},
    {"plots", "show"},
    {"_replication", "_cli"},
    {"_book", "__main__"},
]
DEPTH = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}


def imported_parts(path):
    folder = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = "." * getattr(node, "level", 0) + (
                getattr(node, "module", "") or ""
            )
            for alias in node.names:
                name = (
                    f"{resolve_name(start, folder)}.{alias.name}"
                    if start
                    else alias.name
                )
                top, part, *_ = *name.split("."), ""
                if top == "tailgini":
                    yield part if part in DEPTH else "__init__"


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.rglob("*.py")), ids=lambda p: str(p.relative_to(PACKAGE))
)
def test_imports_run_one_way(path):
    own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    # A report can forecast, and a backtest uses the report's headline.
    allowed = {"_report", "_forecast"} if own in ("_report", "_forecast") else {own}
    others = set(imported_parts(path)) - allowed
    assert {part for part in others if DEPTH[part] >= DEPTH[own]} == set()


def test_the_imports_are_seen():
    assert {"_core", "_inputs"} < set(imported_parts(PACKAGE / "_systemic/mes.py"))


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
def test_one_call_of_mes_runs_few_files():
    losses, files = -tg.datasets.us_bank_returns(), set()
    sys.setprofile(lambda frame, *_: files.add(Path(frame.f_code.co_filename)))
    try:
        tg.mes(losses["GS"], losses["SP500"], "auto", 0.001, regime="independent")
    finally:
        sys.setprofile(None)
    ours = {file for file in files if file.is_relative_to(PACKAGE)}
    assert PACKAGE / "formulas" / "mes.py" in ours
    assert len(ours) <= 10


def test_no_public_function_takes_or_gives_any():
    functions = filter(inspect.isfunction, (getattr(tg, name) for name in tg.__all__))
    for function in functions:
        assert typing.Any not in typing.get_type_hints(function).values(), function
    assert typing.get_args(typing.get_type_hints(tg.mes)["negative"]) == (
        "drop",
        "zero",
        "keep",
    )


def foreign_private_names(source):
    """Yield each private name read from another object, or imported from a module."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self":
            yield from filter(is_private, [node.attr])
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield from filter(is_private, (alias.name for alias in node.names))


def is_private(name):
    # These belong to the public interface of NamedTuple and of sys.
    documented = "_replace", "_asdict", "_fields", "_getframe"
    return name.startswith("_") and not name.endswith("__") and name not in documented


def test_no_module_reads_the_private_names_of_another_object():
    assert list(foreign_private_names("from a import _b; c._d; self._e")) == [
        "_b",
        "_d",
    ]
    found = {
        (path.name, name)
        for path in PACKAGE.rglob("*.py")
        for name in foreign_private_names(path.read_text(encoding="utf-8"))
    }
    # A function beside the class reads it.
    assert found == {("estimate.py", "_fits")}


def test_every_public_function_says_what_it_returns():
    from tailgini import datasets, plots, show

    functions = [
        function
        for module in (tg, datasets, plots, show)
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if name in getattr(module, "__all__", ())
        or (function.__module__ == module.__name__ and not name.startswith("_"))
    ]
    assert len(functions) > 40
    silent = [f.__name__ for f in functions if "Returns\n" not in f.__doc__]
    returning = [f.__name__ for f in functions if f.__annotations__.get("return")]
    assert set(silent) & set(returning) == set()
