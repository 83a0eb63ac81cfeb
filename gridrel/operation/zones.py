"""Which nodes does no operable switch separate, at each time after a failure?

Time is run backwards, so that zones only merge: Kruskal's algorithm, with switching times for weights, over disjoint
sets with path halving (Tarjan and van Leeuwen, Journal of the ACM 31(2), 1984).

With A –1 h– B –3 h– C, the initial zone is ABC. It splits at 1 h into A and BC, and BC at 3 h into B and C.
"""

from collections.abc import Sequence

from gridrel.graph.disjoint_sets import find_leader
from gridrel.model.selection import grouped
from gridrel.operation.circuit import NEVER


class Zones:
    """Zones split as time passes, so they form a forest with fewer than two zones a node, however many distinct
    switching times there are. The final zones, which never split, are numbered first, and a zone before its parent.
    """

    def __init__(self, node_count: int, ends: Sequence[tuple[int, int]], isolates_at: Sequence[float]) -> None:
        edges_by_time = grouped((time, pair) for pair, time in zip(ends, isolates_at, strict=True) if time)

        leader = list(range(node_count))
        for one, other in edges_by_time.pop(NEVER, ()):
            leader[find_leader(leader, other)] = find_leader(leader, one)
        numbers: dict[int, int] = {}
        self.final = [numbers.setdefault(find_leader(leader, node), len(numbers)) for node in range(node_count)]
        """The final zone of each node."""
        self.children: list[list[int]] = []
        """What each of the other zones splits into."""
        self._parent: list[int | None] = [None] * len(numbers)
        self._splits_at = [NEVER] * len(numbers)

        # Run time backwards, joining zones across each edge at the time from which it isolates.
        newest = list(range(len(numbers)))
        for time in sorted(edges_by_time, reverse=True):
            pairs = [
                (find_leader(newest, self.final[a]), find_leader(newest, self.final[b])) for a, b in edges_by_time[time]
            ]
            self._join(pairs, time, newest)
        self.initial = [find_leader(newest, zone) for zone in range(len(numbers))]
        """For each final zone, the zone of t = 0 that holds it."""

    def _join(self, pairs: list[tuple[int, int]], time: float, newest: list[int]) -> None:
        for one, other in pairs:
            newest[find_leader(newest, other)] = find_leader(newest, one)
        touched = dict.fromkeys([zone for pair in pairs for zone in pair])
        joined = grouped((find_leader(newest, zone), zone) for zone in touched)
        for head, children in joined.items():
            if len(children) > 1:
                newest[head] = parent = len(newest)
                newest.append(parent)
                self._parent.append(None)
                self._splits_at.append(time)
                self.children.append(children)
                for child in children:
                    self._parent[child] = parent

    def history(self, final_zone: int) -> list[tuple[float, int]]:
        """Until what time a final zone is part of which zone."""
        stages = []
        zone: int | None = final_zone
        while zone is not None:
            stages.append((self._splits_at[zone], zone))
            zone = self._parent[zone]
        return stages[::-1]

    def parted_at(self, one: int | None, other: int | None) -> float:
        """The time from which two zones are apart."""
        while one is not None and other is not None:
            if one == other:
                return self._splits_at[one]
            if one < other:
                one = self._parent[one]
            else:
                other = self._parent[other]
        return 0.0
