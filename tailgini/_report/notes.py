"""What a firm's row says about its own figures."""

from collections.abc import Callable

from .._inputs.doubts import Doubt
from . import cap

BETWEEN = "; "
# What follows these words concerns columns that the short view leaves out.
_OF_OTHER_COLUMNS = "in other columns: "
_LOSSES = {"mes": "MES", "extreme_var": "VaR", "extreme_es": "ES", "extreme_egs": "EGS"}
_USELESS = 10
HEDGE = Doubt(
    "gains when the market crashes",
    "MES is below zero, so this series is a hedge. Its regime and its gamma describe "
    "its losses, which come on other days; that gamma also carries its gain out to p.",
)


def of_independence(figure: Callable[[str], float]) -> list[Doubt]:
    mes, gini = figure("mes_independent"), figure("tail_gini_independent")
    if not 0 < mes < figure("mes"):
        return []
    message = (
        "The headline assumes that the firm's extremes come with the market's, and these "
        "look independent. The method of Wang, Chen and Li (paper 4) allows for that: "
        "see mes_independent and tail_gini_independent, which have intervals."
    )
    theirs = f"{mes:#.3g} and {gini:#.3g}".removesuffix(" and nan")
    note = f"MES and tail Gini are too high under independence, where paper 4 gives {theirs}"
    return [Doubt("too high under independence", message, note)]


def of_upper_ends(figure: Callable[[str], float], cut: list[str]) -> list[Doubt]:
    doubts = cap.doubts(filter(_is_shown, cut))
    if figure("gamma_high") >= 1:
        message = (
            "With a gamma of 1 or more a loss has no mean, so ES and MES are infinite, "
            "or limited only by what can be lost. Their intervals assume a mean. Rely on "
            "VaR, or use a longer sample."
        )
        note = "gamma may be 1 or more, and then ES and MES have no upper limit"
        doubts.append(Doubt("gamma may be 1 or more", message, note))
    if unbounded := [
        title
        for name, title in _LOSSES.items()
        if figure(f"{name}_high") > _USELESS * abs(figure(name)) > 0
    ]:
        message = (
            f"An interval ends at over {_USELESS} times its estimate. Use a larger p or "
            "a longer sample."
        )
        note = f"no useful upper limit for {', '.join(unbounded)}"
        doubts.append(Doubt("no useful upper limit", message, note))
    return doubts


def text(labels: list[str], failed: dict[str, list[str]], cut: list[str]) -> str:
    """Join a row's notes, with those of the short view's columns first.

    `failed` gives the columns lost for each reason; no columns means the whole row.
    """
    shown: list[str] = []
    other: list[str] = []
    for why, names in failed.items():
        note = f"no {', '.join(names)}: {why}" if names else f"not estimated: {why}"
        (shown if not names or any(map(_is_shown, names)) else other).append(note)
    other += [d.label for d in cap.doubts(n for n in cut if not _is_shown(n))]
    if other:
        other[0] = _OF_OTHER_COLUMNS + other[0]
    return BETWEEN.join(n.rstrip(".") for n in dict.fromkeys(shown + labels + other))


def of_short_view(notes: str) -> str:
    return notes.partition(_OF_OTHER_COLUMNS)[0].removesuffix(BETWEEN)


def _is_shown(column: str) -> bool:
    name = column.removesuffix("_low").removesuffix("_high")
    return name in (*_LOSSES, "tail_gini", "gamma")
