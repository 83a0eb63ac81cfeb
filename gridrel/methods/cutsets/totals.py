"""Sums of rates and hours over runs of buses, in a segment tree."""


class Totals:
    """λ and U of every bus, gathered as additions to runs of consecutive buses.

    Each run is cut into aligned blocks of 1, 2, 4 … buses. Differences and a running sum would be simpler, but their
    rounding would swamp a small λ beside a large one, and make a λ of 0 a little above or below it.
    """

    def __init__(self, bus_count: int) -> None:
        self._bus_count = bus_count
        # A complex number adds two floats, each by itself, at the cost of one.
        self._runs: dict[tuple[int, int], complex] = {}

    def __bool__(self) -> bool:
        return bool(self._runs)

    def add(self, start: int, stop: int, rate: float, hours: float) -> None:
        """Add to the buses numbered from `start` and up to `stop`."""
        run = start, stop
        self._runs[run] = self._runs.get(run, 0.0) + complex(rate, hours)

    def per_bus(self) -> list[tuple[float, float]]:
        """(λ, U) by bus number."""
        count = self._bus_count
        if not self._runs:
            return [(0.0, 0.0)] * count
        # Block n holds the blocks 2n and 2n + 1, and bus n is block count + n.
        blocks = [0j] * (2 * count)
        for (start, stop), amount in self._runs.items():
            start, stop = start + count, stop + count
            while start < stop:
                if start & 1:
                    blocks[start] += amount
                if stop & 1:
                    blocks[stop - 1] += amount
                start, stop = (start + 1) >> 1, stop >> 1
        for block in range(2, 2 * count):
            blocks[block] += blocks[block >> 1]
        return [(amount.real, amount.imag) for amount in blocks[count:]]
