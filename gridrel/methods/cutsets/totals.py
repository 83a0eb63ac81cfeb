"""Sums of rates and hours over runs of buses."""

import numpy as np


class Totals:
    """λ and U of every bus, gathered as additions to runs of consecutive buses."""

    def __init__(self, bus_count: int) -> None:
        self._bus_count = bus_count
        self._runs: list[tuple[int, int, float, float]] = []

    def add(self, start: int, stop: int, rate: float, hours: float) -> None:
        self._runs.append((start, stop, rate, hours))

    def per_bus(self) -> list[tuple[float, float]]:
        """(λ, U) by bus number.

        Each run is cut into aligned blocks of 1, 2, 4 … buses. Differences and a running sum would be simpler, but
        their rounding would swamp a small λ beside a large one, and make a λ of 0 a little above or below it.
        """
        runs = np.array(self._runs, dtype=float).reshape(-1, 4)
        start, stop, values = runs[:, 0].astype(np.int64), runs[:, 1].astype(np.int64), runs[:, 2:]
        buses = np.arange(self._bus_count)
        sums = np.zeros((self._bus_count, 2))
        while (unfinished := start < stop).any():
            start, stop, values = start[unfinished], stop[unfinished], values[unfinished]
            odd_start, odd_stop = start % 2 == 1, stop % 2 == 1
            blocks = np.concatenate([start[odd_start], stop[odd_stop] - 1])
            added = np.concatenate([values[odd_start], values[odd_stop]])
            for column in range(2):
                sums[:, column] += np.bincount(blocks, added[:, column], minlength=buses[-1] + 1)[buses]
            start, stop, buses = (start + 1) // 2, stop // 2, buses // 2
        return [(rate, hours) for rate, hours in sums.tolist()]
