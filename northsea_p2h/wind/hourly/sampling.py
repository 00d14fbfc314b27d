"""From the cells of a climate to any points."""

from collections.abc import Iterator

import numpy as np

from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.data.netcdf.grid import Window
from northsea_p2h.wind.hourly.hub_height import HubWind

_MEAN_STEP_M_S = 0.05
_LEAST_WEIGHT = 0.5
_USUAL_RATIOS = (0.8, 1.25)


def window_around(rows: Floats, columns: Floats) -> Window:
    """The cells that interpolation at these fractional rows and columns needs."""
    top, left = (int(np.floor(index.min())) for index in (rows, columns))
    bottom, right = (int(np.ceil(index.max())) + 1 for index in (rows, columns))
    return Window(top, bottom, left, right)


class Bilinear:
    """Interpolation between the cells that have data.

    A point has no data where cells without data would carry over half of the weight.
    """

    def __init__(self, rows: Floats, columns: Floats, window: Window, wind: HubWind) -> None:
        self._rows, self._columns = rows - window.top, columns - window.left
        self._width, self._known = window.shape[1], np.isfinite(wind.mean_m_s)
        total = sum(weight for _, weight in self.corners())
        self._total = np.where(total >= _LEAST_WEIGHT - 1e-9, total, np.nan)

    def corners(self) -> Iterator[tuple[Ints, Floats]]:
        """For each of the four corners, every point's cell and that cell's weight."""
        down, across = self._rows % 1, self._columns % 1
        for to_row, row_weight in ((np.floor, 1 - down), (np.ceil, down)):
            for to_column, column_weight in ((np.floor, 1 - across), (np.ceil, across)):
                cells = (to_row(self._rows) * self._width + to_column(self._columns)).astype(int)
                yield cells, row_weight * column_weight * self._known[cells]

    def of(self, *by_cell: Floats) -> Floats:
        """Each array's values at the points, as the rows of one array."""
        tables = np.nan_to_num(by_cell)
        sums = np.zeros((len(tables), len(self._rows)))
        for cells, weight in self.corners():
            for row, table in zip(sums, tables, strict=True):
                row += weight * table[cells]
        return sums / self._total

    def scaled_factors(self, wind: HubWind, means_m_s: Floats) -> Floats:
        """Capacity factors with the speeds of each corner scaled to the point's mean.

        Many points share a cell, so yields are worked out at steps of the mean, where needed.
        """
        steps, rest = np.divmod(means_m_s / _MEAN_STEP_M_S, 1)
        first = int(steps.min())
        steps = steps.astype(int) - first
        needed = np.zeros((len(wind.mean_m_s), steps.max() + 2), bool)
        for cells, _ in self.corners():
            needed[cells, steps] = needed[cells, steps + 1] = True
        needed[~(wind.mean_m_s > 0)] = False
        cells, nodes = np.divmod(np.flatnonzero(needed), needed.shape[1])
        table = np.zeros(needed.shape, np.float32)
        scale = (nodes + first) * _MEAN_STEP_M_S / wind.mean_m_s[cells]
        table[cells, nodes] = wind.yields(cells, scale)[0]
        weighted = sum(
            weight * (table[cells, steps] * (1 - rest) + table[cells, steps + 1] * rest)
            for cells, weight in self.corners()
        )
        return weighted / self._total


def note_scaling(targets_m_s: Floats, means_m_s: Floats, points: int, notes: Notes) -> None:
    """Say how far the atlas moved the wind, and at how many of the `points` with data."""
    if len(targets_m_s) < points:
        say = notes.remark if len(targets_m_s) else notes.warn
        say(f"The atlas lacks {points - len(targets_m_s):,} of {points:,} points: left unscaled.")
    if len(targets_m_s):
        ratios = targets_m_s / means_m_s
        notes.remark(
            f"Speeds were scaled to the atlas's mean, by {ratios.min():.2f} to {ratios.max():.2f}."
        )
        if not _USUAL_RATIOS[0] <= np.median(ratios) <= _USUAL_RATIOS[1]:
            notes.warn(
                f"The atlas's mean is {np.median(ratios):.2f} times that of the hourly files. "
                "Check the height and the unit of both."
            )
