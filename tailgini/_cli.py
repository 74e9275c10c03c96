"""The tailgini command: a thin shell over read_table, to_losses and tail_risk."""

import argparse
import glob
import inspect
import io
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, NoReturn, get_args

import pandas as pd

from . import __version__
from ._core.progress import progress_bar
from ._files.frames import refuse_where
from ._files.reader import read_table
from ._forecast.backtest import Backtest, backtest
from ._inputs.doubts import Doubt, collect, one_of_each
from ._inputs.origin import mark
from ._inputs.types import Method, Negative
from ._report import calendar, notes, screening, views
from ._report.losses import compound, to_losses
from ._report.report import tail_risk

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = {"table": views.as_text, "csv": views.as_csv, "json": views.as_json}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"tailgini: error: {views.printable(message)}\n")


def _tail_size(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="tailgini",
        description="Estimate each firm's tail risk against the market. Losses are "
        "positive: minus the simple returns, as fractions.",
        epilog="A file may have 200 MB, 10,000 columns and 20 million cells. "
        "Example: tailgini prices.csv --market SPX --frequency W-FRI --format csv",
        allow_abbrev=False,
    )
    add: Callable[..., object] = parser.add_argument
    add("file", nargs="+", help="text files or workbooks, joined by date")
    add("--market", required=True, help="the market's column, in any letter case")
    add(
        "--input",
        choices=("prices", "returns", "losses"),
        default="prices",
        help="what the file holds (default: prices)",
    )
    add(
        "--frequency",
        help="a pandas period, such as W-FRI or ME; returns are compounded",
    )
    add("-k", type=_tail_size, default="auto", help="days in the tail (default: auto)")
    add("-p", type=float, default=0.01, help="the tail probability (default: 0.01)")
    add(
        "--negative",
        choices=(*get_args(Negative), "printed"),
        default="keep",
        help="what becomes of a firm's gains in the market's tail (default: keep); as "
        "printed, MES counts them as zero and tail Gini drops them",
    )
    add(
        "--method",
        choices=get_args(Method),
        default="robust",
        help="of the intervals (default: robust, which allows for clustering and bias)",
    )
    add(
        "--format",
        choices=_FORMATS,
        default="table",
        help="table shows the main columns, and csv and json all (default: table)",
    )
    add(
        "--plot",
        metavar="FILE",
        help="save the ranking of firms, or the backtest, as .png, .pdf or .svg",
    )
    add("--diagnostics", metavar="FOLDER", help="save a picture of each firm's checks")
    add(
        "--volatility",
        choices=("garch", "none"),
        help="garch forecasts the next period (default: none, but garch for --backtest)",
    )
    add(
        "--backtest",
        action="store_true",
        help="test a rolling forecast, in place of the report",
    )
    optional = partial(add, type=int, default=argparse.SUPPRESS)
    optional("--window", help="periods in each fit of --backtest (default: 1000)")
    optional("--refit", help="periods between its fits (default: 250)")
    add("--version", action="version", version=f"tailgini {__version__}")

    group = parser.add_argument_group("for a file that can be read in two ways")
    order = group.add_mutually_exclusive_group().add_argument
    order("--dayfirst", action="store_const", const=True, help="01/02 is 1 February")
    order(
        "--monthfirst",
        action="store_const",
        const=False,
        dest="dayfirst",
        help="01/02 is 2 January",
    )
    add = group.add_argument
    add(
        "--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,"
    )
    add(
        "--no-dates",
        action="store_false",
        dest="dates",
        help="ignore the dates: for claims, of which a day can have several",
    )
    add("--timezone", help="the exchange's zone, for times written in UTC")
    add("--encoding", help="if not UTF-8, UTF-16 or Windows-1252")
    add("--sheet", help="the sheet's name, if several hold a table")
    add("--field", help="the column to take for each firm, such as RET")
    add(
        "--missing",
        type=lambda codes: codes.split(","),
        action="extend",
        default=[],
        metavar="CODES",
        help="codes for a missing value, as in --missing=-99.99,C",
    )
    add("--percent", action="store_true", help="the numbers are in per cent")
    add(
        "--blanks",
        choices=get_args(calendar.Blanks),
        help="whether a weekday's blank is a day of no trading (default: only for the "
        "price of a firm)",
    )
    return parser


def _files(options: argparse.Namespace) -> list[str]:
    # Windows leaves a pattern such as *.csv to the program.
    files: list[str] = []
    for name in options.file:
        is_pattern = not Path(name).exists()
        files += (is_pattern and sorted(glob.glob(name))) or [name]  # noqa: PTH207
    plot, inputs = Path(options.plot or ""), (Path(f).expanduser() for f in files)
    if plot.is_file() and any(map(plot.samefile, inputs)):
        raise ValueError(f"--plot {plot} would overwrite an input; name another file.")
    if options.plot:
        from matplotlib.backend_bases import FigureCanvasBase

        kinds = FigureCanvasBase.get_supported_filetypes()
        if not plot.parent.is_dir() or plot.suffix[1:].lower() not in ("", *kinds):
            raise ValueError(
                f"--plot {plot} must be a .png, .pdf or .svg in a folder that exists."
            )
    return files


def _flags(options: argparse.Namespace, function: Callable) -> dict:
    """Return the flags that have the names of the function's parameters."""
    names = inspect.signature(function).parameters
    return {name: value for name, value in vars(options).items() if name in names}


def _losses(options: argparse.Namespace) -> pd.DataFrame:
    table = read_table(_files(options), **_flags(options, read_table))
    if options.input == "prices":
        advice = "not a positive price. Mend it, or use --missing or --input returns"
        refuse_where(table <= 0, table, advice)
        return to_losses(table, frequency=options.frequency)
    losses = -table if options.input == "returns" else table
    if options.frequency:
        # The report cannot see a split once the rows are compounded.
        screening.warn_of(screening.of_values(losses, total_loss=1))
        losses = compound(losses, options.frequency, options.blanks or "missing")
    if options.frequency or options.input == "returns":
        mark(losses, "simple", False)
    return losses


def _analyse(
    losses: pd.DataFrame, options: argparse.Namespace
) -> pd.DataFrame | Backtest:
    settings = _flags(options, backtest if options.backtest else tail_risk)
    volatility = options.volatility or ("garch" if options.backtest else "none")
    settings["volatility"] = None if volatility == "none" else volatility
    if options.frequency:
        settings["blanks"] = None
    settings["from_prices"] = options.input == "prices"
    if options.backtest:
        chosen = options.diagnostics, options.method, options.negative
        if chosen != (None, "robust", "keep"):
            raise ValueError(
                "--backtest takes no --diagnostics, --method or --negative."
            )
        return backtest(losses, **settings)
    if "window" in options or "refit" in options:
        raise ValueError("--window and --refit need --backtest.")
    report = tail_risk(losses, time_series=None if options.dates else False, **settings)
    if report.loc[:, "gamma":].drop(columns=["regime", "notes"]).isna().all(axis=None):
        raise ValueError(
            f"Every firm failed. {report.index[0]}: {report['notes'].iloc[0]}"
        )
    return report


def _save_pictures(
    losses: pd.DataFrame, result: pd.DataFrame | Backtest, options: argparse.Namespace
) -> None:
    import matplotlib

    matplotlib.use("Agg")
    from . import plots

    if options.plot:
        draw: Callable = plots.backtest if options.backtest else plots.firms
        _save(draw(result), Path(options.plot), dpi=200)
    if options.diagnostics and not isinstance(result, Backtest):
        Path(options.diagnostics).mkdir(exist_ok=True)
        ranked = result["mes"].dropna().sort_values(ascending=False).index
        with progress_bar(len(ranked), "picture", True) as bar:
            for rank, firm in enumerate(ranked, 1):
                # The rank keeps apart names that differ only in what a path cannot hold.
                name = f"{rank:03}-" + re.sub(r"[^\w.-]+", "_", str(firm))[:60] + ".png"
                figure = plots.diagnostics(losses, options.market, firm, result)
                _save(figure, Path(options.diagnostics, name), dpi=150)
                plots.plt.close(figure)
                bar.update()


def _save(figure: "Figure", path: Path, dpi: int) -> None:
    """Write beside the file and rename, so that a failure leaves the old one whole."""
    try:
        with TemporaryDirectory(dir=path.resolve().parent, prefix=".") as folder:
            figure.savefig(Path(folder, path.name), dpi=dpi)
            # matplotlib gives a bare name its suffix.
            for file in list(Path(folder).iterdir()):
                file.replace(path.with_name(file.name).resolve())
    except Exception as error:
        # Each format fails in its own way, as .pgf does without TeX.
        reason = getattr(error, "strerror", None) or str(error) or repr(error)
        raise ValueError(f"cannot save {path}: {reason}") from None


def _warnings(doubts: list[Doubt], report: pd.DataFrame) -> Iterator[str]:
    """Yield one line for each kind of doubt: those raised on the way, then the report's."""
    kinds: dict[str, list[str]] = {}
    for doubt in dict.fromkeys(doubts):
        kinds.setdefault(doubt.code, []).append(doubt.message)
    codes = report.attrs.get("codes", {})
    said = report["notes"].str.split(notes.BETWEEN)
    for label, code in codes.items():
        if code not in kinds:
            first, *rest = (f for f in said.index if code in map(codes.get, said[f]))
            likewise = f" (and likewise {len(rest)} more)" if rest else ""
            kinds[code] = [f"{first}{likewise}: {report.attrs['doubts'][label]}"]
    return map(" ".join, kinds.values())


def _warn(messages: Iterator[str]) -> None:
    for message in messages:
        print(f"tailgini: warning: {views.printable(message)}", file=sys.stderr)


def _write(text: str, is_data: bool) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(
            encoding="utf-8" if is_data else None, errors="backslashreplace"
        )
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again as it exits, and that must not fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A broken pipe only means that the reader, such as head, has had enough.
        if not isinstance(error, BrokenPipeError):
            raise


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    try:
        with collect() as doubts:
            losses = _losses(options)
            result = _analyse(losses, options)
        report = result.tests if isinstance(result, Backtest) else result
        _warn(_warnings(doubts, report))
        _write(_FORMATS[options.format](report), options.format != "table")
        if options.plot or options.diagnostics:
            with collect() as doubts:
                _save_pictures(losses, result, options)
            _warn(doubt.message for doubt in one_of_each(doubts))
    except OSError as error:
        parser.error(f"{error.filename or 'the output'}: {error.strerror or error}")
    except (ValueError, ImportError) as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        parser.exit(130, "tailgini: interrupted\n")
    return 0
