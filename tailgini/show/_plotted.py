"""What a figure plots, as text that is the same on every machine."""

import zlib

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import Collection, PathCollection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike


def plotted(fig: Figure) -> str:
    """Return a line for each kind of artist in each panel, with its data's checksum."""
    lines = []
    for panel, ax in enumerate(fig.axes, 1):
        for kind in "lines", "collections", "patches", "images":
            parts = [_logarithms(data) for a in getattr(ax, kind) for data in _data(a)]
            if parts:
                values = np.concatenate(parts)
                lines.append(
                    f"panel {panel}, {kind}: {len(values)}, {_checksum(values):08x}"
                )
    return "\n".join(lines)


def _data(artist: Artist) -> list[ArrayLike | None]:
    if isinstance(artist, Line2D):
        return list(np.transpose(artist.get_xydata()))
    if isinstance(artist, PathCollection):
        return [*np.transpose(artist.get_offsets()), artist.get_array()]
    if isinstance(artist, Collection):
        return [*(path.vertices for path in artist.get_paths()), artist.get_array()]
    if isinstance(artist, AxesImage):
        return [artist.get_array()]
    # An arrow's shape depends on the layout, and so on the machine's fonts.
    if isinstance(artist, Patch) and not hasattr(artist, "get_arrowstyle"):
        return [artist.get_patch_transform().transform(artist.get_path().vertices)]
    return []


def _logarithms(data: ArrayLike | None) -> np.ndarray:
    """Put values on a log scale, whose steps of 0.1% miss round numbers."""
    values: np.ndarray = np.ma.filled(
        np.ma.asarray([] if data is None else data, float), np.nan
    )
    values = np.where(np.isfinite(values), values, 0).ravel()
    # Beside the rest, a value this small is the rounding error of a zero.
    values[np.abs(values) < 1e-10 * np.abs(values).max(initial=0)] = 0
    return 1000 * np.arcsinh(values / 1e-9)


def _checksum(values: np.ndarray) -> int:
    # An optimiser's sixth digit differs by machine. Among thousands of values, that would
    # tip one over a rounding edge, so they are averaged in ten blocks first.
    if len(values) > 1000:
        values = np.array([block.mean() for block in np.array_split(values, 10)])
    return zlib.crc32(np.round(values).astype("<i8").tobytes())
