"""A network as a tree that carries its normal supply, and the other edges through which supply can come.

Nodes are numbered in preorder, so all that a node feeds is one run of numbers. A failure can then darken a district,
and a tie light it again, without a visit to each bus in it.
"""

from collections.abc import Iterable
from itertools import accumulate, compress, count, filterfalse
from typing import NamedTuple

from gridrel.graph.dominators import ROOT
from gridrel.graph.runs import Runs
from gridrel.model.elements import Fuse, Generator, Switch, Ups
from gridrel.model.failures import demand_failure_probability
from gridrel.model.network import Network, of_kind, switches_of, topology_of
from gridrel.operation.circuit import NEVER
from gridrel.operation.directions import Directions
from gridrel.operation.standby import standby_sets

NO_EDGE = -1
_UNSEEN = -1

TRIP = -1.0
"""The moment just after protection has acted, before any reclosing or transfer."""
CLOSED = -1
"""As a rank: what is closed already goes before any tie."""

Inlet = tuple[int, int, int]
"""A way in for supply: the node that it enters, the edge, and the node that it comes from."""
Offer = tuple[float, int, int, int, int]
"""An inlet, after the earliest time at which it could carry supply and its rank among those of one moment."""


class Gear(NamedTuple):
    """How a switch acts."""

    hand_h: float
    """Its switching time."""
    is_tie: bool
    is_automatic: bool
    trips: bool
    """It clears a fault by itself. An automatic switch that does not is a sectionaliser."""
    is_fuse: bool
    is_saved: bool
    recloses: bool
    stuck_chance: float


class StandbySet(NamedTuple):
    """A source behind an open switch."""

    edge: int
    start_h: float
    autonomy_h: float


class Wiring:
    """Edges are the sources, which hang from the root, and then the branches and switches. It is plain data.

    Live nodes come before `live`. The others form trees of their own, which only a tie can supply. A *spur* is a
    subtree with no other way in. Nothing in it can be restored but from above, so a fault is not followed down into
    one unless `whole` asks for that.
    """

    def __init__(self, network: Network, directions: Directions, *, whole: bool = False) -> None:
        self.is_whole = whole
        topology = topology_of(network)
        self.ids, self.edge_of = topology.ids, topology.edge_of
        self.gear = _gear_of(network)
        self.source_hand_h, self.momentary_limit_h = network.switching_time_h, network.momentary_limit_h
        self.longest_hand_h = max([network.switching_time_h, *(gear.hand_h for gear in self.gear if gear)])
        self.backward_h = dict.fromkeys(compress(count(), topology.one_way), NEVER)
        """For an edge that has a direction: from when it passes supply from its second end to its first."""
        self.inferred = {self.edge_of[name] for name in directions.of}
        ends = topology.ends.copy()
        for name, (upstream, downstream, is_absolute) in directions.of.items():
            gear = self.gear[edge := self.edge_of[name]]
            ends[edge] = topology.node_of[upstream], topology.node_of[downstream]
            self.backward_h[edge] = NEVER if is_absolute or not gear else gear.hand_h
        order, place = self._plant(network, ends)
        self.names = [topology.names[old] for old in order]
        self.number = dict(zip(self.names, count()))
        self.ends = [(place[one], place[other]) for one, other in ends]
        self.child_of = {edge: node for node, edge in enumerate(self.feeder) if edge != NO_EDGE}
        """The node below each edge of the tree."""
        is_bus = topology.is_live[: len(network.buses) + 1].ljust(len(order), b"\0")
        self.buses_before = list(accumulate(map(is_bus.__getitem__, order), initial=0))
        """For each node, how many live buses have a lower number."""
        self.ups_autonomy_h = {self.edge_of[ups.id]: ups.autonomy_h or 0.0 for ups in of_kind(network, Ups)}
        self.ups_inlets = sorted((self.ends[edge][0], edge, self.ends[edge][1]) for edge in self.ups_autonomy_h)
        """Each UPS, by its input."""
        self.incomer = {
            (self.edge_of[tie], self.number[end]): self.edge_of[breaker.id]
            for (tie, end), breaker in directions.incomers.items()
        }
        self._find_standby_sets(network)
        self.inlets = self._inlets()
        self._connect(len(network.sources))
        self._mark_climbs()

    def _plant(self, network: Network, ends: list[tuple[int, int]]) -> tuple[list[int], list[int]]:
        """Breadth first keeps the tree shallow. Generators feed only what no source does.

        Returns the network's own numbers of the nodes, in preorder; and the place of each in that order.
        """
        topology, sources, backward_h = topology_of(network), network.sources, self.backward_h
        onward: list[list[int]] = [[] for _ in topology.names]
        by_id = sorted(range(len(ends)), key=self.ids.__getitem__)  # the file's order is not to matter
        for edge in filterfalse(topology.ties.__contains__, by_id):
            one, other = ends[edge]
            onward[one].append(edge)
            if edge not in backward_h:
                onward[other].append(edge)
        feeder, parent, size = [NO_EDGE] * len(onward), [ROOT] + [_UNSEEN] * (len(onward) - 1), [1] * len(onward)
        found: list[int] = []

        def grow(roots: Iterable[tuple[int, int]]) -> None:
            queue = []
            for edge, node in roots:
                if parent[node] == _UNSEEN:
                    feeder[node], parent[node] = edge, ROOT
                    queue.append(node)
            for node in queue:
                for edge in onward[node]:
                    one, other = ends[edge]
                    if parent[far := other if one == node else one] == _UNSEEN:
                        feeder[far], parent[far] = edge, node
                        queue.append(far)
            found.extend(queue)

        for generators in (False, True):
            grow((edge, ends[edge][1]) for edge in onward[ROOT] if isinstance(sources[edge], Generator) == generators)
        self.live = len(found) + 1
        for node in sorted((n for n, above in enumerate(parent) if above == _UNSEEN), key=topology.names.__getitem__):
            grow([(NO_EDGE, node)])
        for node in reversed(found):
            size[parent[node]] += size[node]
        order, place, free = [ROOT] * len(size), [ROOT] * len(size), [1] * len(size)
        for node in found:
            place[node] = own = free[parent[node]]
            free[parent[node]] += size[node]
            free[node], order[own] = own + 1, node
        self.parent = [place[parent[node]] for node in order]
        self.feeder = [feeder[node] for node in order]
        self.end = [place[node] + size[node] for node in order]
        """Where the run of each node and all that it feeds ends."""
        return order, place

    def _inlets(self) -> list[Inlet]:
        inlets = []
        for edge in filterfalse(self.child_of.__contains__, range(len(self.ends))):
            one, other = self.ends[edge]
            inlets.append((other, edge, one))
            if self.backward_h.get(edge) != NEVER:
                inlets.append((one, edge, other))
        # A set feeds the network, and never the other way round.
        return sorted(i for i in inlets if not (i[0] in self.sets_behind and (gear := self.gear[i[1]]) and gear.is_tie))

    def _find_standby_sets(self, network: Network) -> None:
        self.sets_behind: dict[int, tuple[StandbySet, ...]] = {}
        """For each node that only standby sets supply, those sets. They start and run together."""
        for source in standby_sets(network):
            top = self.number[source.bus]
            while self.parent[top] != ROOT:
                top = self.parent[top]
            own = StandbySet(self.edge_of[source.id], source.start_time_h, source.autonomy_h or NEVER)
            self.sets_behind |= dict.fromkeys(range(top, self.end[top]), (*self.sets_behind.get(top, ()), own))

    def _connect(self, source_count: int) -> None:
        parent, count = self.parent, len(self.names)
        self.is_spur = is_spur = [not self.is_whole and node < self.live for node in range(count)]
        self.is_looped = [False] * count
        """Whether a closed edge outside the tree leads into the subtree of a node, or out of it."""
        for node, edge, other in (*self.inlets, *self.ups_inlets):
            is_spur[node] = is_spur[other] = False
            if not ((gear := self.gear[edge]) and gear.is_tie):
                self.is_looped[node] = self.is_looped[other] = True
        for node in self.sets_behind:
            is_spur[node] = False
        for node in range(count - 1, ROOT, -1):
            is_spur[parent[node]] &= is_spur[node]
            self.is_looped[parent[node]] |= self.is_looped[node]
        self.touching: list[list[tuple[int, int]]] = [[] for _ in range(count)]
        """The edges along which a fault spreads from each node, each with its far end."""
        for edge in range(source_count, len(self.ends)):
            one, other = self.ends[edge]
            if not ((is_spur[other] and parent[other] == one) or edge in self.ups_autonomy_h):
                self.touching[one].append((edge, other))
            if not (is_spur[one] and parent[one] == other):
                self.touching[other].append((edge, one))
        self.skip_to: dict[int, int] = {}
        """For a manual switch in a spur: the node below the next switch above it that is automatic or quicker."""
        for node in range(1, self.live):
            if is_spur[node] and (gear := self.gear[self.feeder[node]]) and not gear.is_automatic:
                above = parent[node]
                while is_spur[above] and parent[above] != ROOT:
                    if (other_gear := self.gear[self.feeder[above]]) is None:
                        above = parent[above]
                    elif other_gear.is_automatic or other_gear.hand_h < gear.hand_h:
                        break
                    else:
                        above = self.skip_to[self.feeder[above]]
                self.skip_to[self.feeder[node]] = above

    def _mark_climbs(self) -> None:
        self.climbs_to = list(range(len(self.names)))
        """For each node, how far up the tree supply from it goes before it meets a direction."""
        highest, depth = self.climbs_to.copy(), [0] * len(self.names)
        for node in range(1, len(self.names)):
            parent, backward_h = self.parent[node], self.backward_h.get(self.feeder[node])
            depth[node] = depth[parent] + 1
            if parent != ROOT and backward_h != NEVER:
                highest[node] = highest[parent]
                if backward_h is None:
                    self.climbs_to[node] = self.climbs_to[parent]

        def preference(inlet: Inlet) -> tuple[bool, int, float, int, str]:
            node, edge, other = inlet
            gear = self.gear[edge]
            delay_h = gear.hand_h if gear and not gear.is_automatic else 0.0
            return other in self.sets_behind, depth[highest[node]], delay_h, depth[node], self.ids[edge]

        rank = {inlet: rank for rank, inlet in enumerate(sorted(self.inlets, key=preference))}
        self.offers: list[Offer] = [
            (0.0 if gear.is_automatic else gear.hand_h, rank[inlet], *inlet)
            if (gear := self.gear[inlet[1]]) and gear.is_tie
            else (TRIP, CLOSED, *inlet)
            for inlet in self.inlets
        ]
        """Of ties that can close at one moment, the mains go before a set, and then the one that feeds the highest."""
        counts = [0] * len(self.names)
        for node, _, _ in self.inlets:
            counts[node] += 1
        self._inlets_before = list(accumulate(counts, initial=0))

    def offers_into(self, start: int, stop: int) -> list[Offer]:
        """The edges outside the tree that enter a run of nodes."""
        return self.offers[self._inlets_before[start] : self._inlets_before[stop]]

    def dark_flags(self) -> bytearray:
        """For each node, 1 if it is dead in the normal state. A restoration borrows them."""
        return bytearray(self.live) + b"\1" * (len(self.names) - self.live)

    def closed_ends(self) -> dict[int, tuple[int, int]]:
        """The ends of each edge that is closed in the normal state."""
        return {edge: ends for edge, ends in enumerate(self.ends) if not ((gear := self.gear[edge]) and gear.is_tie)}

    def has_a_bus(self, runs: Runs) -> bool:
        """Whether some nodes hold a bus that has figures."""
        before = self.buses_before
        for start, stop in runs:  # noqa: SIM110 (a generator would take three times as long)
            if before[start] < before[stop]:
                return True
        return False


def _gear_of(network: Network) -> list[Gear | None]:
    def gear(switch: Switch) -> Gear:
        is_automatic = switch.is_automatic
        return Gear(
            *(network.switching_time_of(switch), switch.normally_open, is_automatic),
            *(is_automatic and switch.protective, isinstance(switch, Fuse), vars(switch).get("fuse_saving", False)),
            *(switch.recloses, demand_failure_probability(switch)),
        )

    edge_of = topology_of(network).edge_of
    gears: list[Gear | None] = [None] * len(edge_of)
    alike: dict[Gear, Gear] = {}  # most are, and one object for them all stays in the processor's cache
    for switch in switches_of(network):
        gears[edge_of[switch.id]] = alike.setdefault(own := gear(switch), own)
    return gears
