"""Cuts a forest into pieces that fit a sheet, by station and by feeder, and fills sheets with them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest

from gridrel.report.diagram.arrangement import Arrangement
from gridrel.report.diagram.forest import stations
from gridrel.report.diagram.placement import Placement
from gridrel.report.diagram.wiring import GAP, Node, height_of
from gridrel.results.indices import Indices

WIDTH, HEIGHT = 1270.0, 900.0
_HEIGHT_IF_ALONE = 1250.0
"""A network that then needs only one sheet may be this high."""
_MOST_NODES = 400
_TAP_WIDTH, _ROW_HEIGHT, _ENDS_HEIGHT = 60.0, 24.0, 130.0


@dataclass(eq=False)
class Piece:
    roots: list[Node]
    nodes: list[Node]
    width: float


class Partition:
    """`sheets` lists the pieces of each sheet, in the order of supply."""

    def __init__(self, roots: list[Node], figures: Mapping[str, Indices]) -> None:
        self._figures = figures
        self._cut: set[Node] = set()
        self.sheets: list[list[Piece]] = []
        whole, height = self._measured(roots)
        if whole.width <= WIDTH and height <= _HEIGHT_IF_ALONE:
            self.sheets.append([whole])
            return
        room, top = 0.0, 0
        for piece, level in _in_supply_order(list(self._pieces(roots))):
            # A station does not share a sheet with the tail of the one before it.
            if piece.width > room or level < top:
                self.sheets.append([])
                room, top = WIDTH, level
            self.sheets[-1].append(piece)
            room -= piece.width + 2 * GAP

    def place(self, pieces: list[Piece]) -> Placement:
        """One sheet. Pieces that meet on it are joined again if they then still fit."""
        roots = [root for piece in pieces for root in piece.roots]
        if len(pieces) == 1:
            return Placement(Arrangement(roots, self._cut), self._figures)
        here = {node for piece in pieces for node in piece.nodes}
        outside = {child for node in here for child in node.children if child not in here}
        if any(root.parent in here for root in roots):
            tops = [root for root in roots if root.parent not in here]
            joined = Placement(Arrangement(tops, outside), self._figures)
            if joined.width <= WIDTH and joined.height <= HEIGHT:
                return joined
        apart = Placement(Arrangement(roots, self._cut), self._figures)
        if apart.width <= WIDTH and apart.height <= _HEIGHT_IF_ALONE:
            return apart
        # Ties between the pieces made it grow; flags leave each the size that it had alone.
        family = {node: number for number, piece in enumerate(pieces) for node in piece.nodes}
        return Placement(Arrangement(roots, self._cut, family), self._figures)

    def _children(self, node: Node) -> list[Node]:
        return [child for child in node.children if child not in self._cut]

    def _nodes(self, roots: list[Node]) -> list[Node]:
        nodes = list(roots)
        for node in nodes:
            nodes += self._children(node)
        return nodes

    def _measured(self, roots: list[Node]) -> tuple[Piece, float]:
        """The piece under `roots`, and its height. One that is plainly too large is not laid out."""
        nodes = self._nodes(roots)
        if len(nodes) > _MOST_NODES:
            return Piece(roots, nodes, math.inf), 0
        sheet = Placement(Arrangement(roots, self._cut), self._figures)
        return Piece(roots, nodes, sheet.width), sheet.height

    def _pieces(self, roots: list[Node]) -> Iterator[Piece]:
        """Cuts by an estimate of size, and cuts again, more finely, what turns out too large."""
        pending = [(roots, WIDTH, HEIGHT)]
        while pending:
            roots, widest, highest = pending.pop()
            for group in self._divide(roots, widest, highest):
                piece, height = self._measured(group)
                if len(piece.nodes) == 1 or (piece.width <= WIDTH and height <= HEIGHT):
                    yield piece
                elif len(group) > 2 or (len(group) == 2 and widest * highest < 0.3 * WIDTH * HEIGHT):
                    half = len(group) // 2
                    pending += [(group[half:], WIDTH, HEIGHT), (group[:half], WIDTH, HEIGHT)]
                else:
                    pending.append(
                        (group, widest * 0.85, highest) if height <= HEIGHT else (group, widest, highest * 0.9)
                    )

    def _with_tied(self, child: Node, siblings: list[Node]) -> list[Node]:
        """A branch, and the siblings that it is tied to, even through others: a loop belongs on one sheet."""
        head = {node: sibling for sibling in siblings for node in self._nodes([sibling])}
        tied = [child]
        for branch in tied:
            far = (head.get(run.other(node)) for node in self._nodes([branch]) for run in node.ties)
            tied += [other for other in dict.fromkeys(far) if other and other not in tied]
        return sorted(tied, key=siblings.index)

    def _divide(self, roots: list[Node], widest: float, highest: float) -> list[list[Node]]:
        """Works up from the ends of the feeders, and cuts off the largest branches wherever a sheet would overflow."""
        nodes = dict.fromkeys(self._nodes(roots))
        couplers = (run for node in nodes for run in node.ties if run.is_switchgear and run.start is node)
        order = list(stations(roots, self._children, [(run.start, run.end) for run in couplers if run.end in nodes]))
        station_of = {node: station for station in order for node in station}
        sizes: dict[Node, _Size] = {}
        tops = set(roots)
        groups = [[node for node in station if node in tops] for station in order if not tops.isdisjoint(station)]

        def measure(station: list[Node]) -> _Size:
            sizes.update((node, _size(node, [sizes[child] for child in self._children(node)])) for node in station)
            return _side_by_side([sizes[node] for node in station])

        def cut_off(station: list[Node]) -> None:
            if group := [node for node in station if node not in tops]:
                tops.update(group)
                self._cut.update(group)
                groups.append(group)

        for station in reversed(order):
            size = measure(station)
            while size.height > highest or size.width > widest:
                if not (children := [child for node in station for child in self._children(node)]):
                    break
                tall = size.height > highest
                largest = max(children, key=lambda child: sizes[child].height if tall else sizes[child].width)
                coupled = station_of[largest]
                cut_off(coupled if len(coupled) > 1 else self._with_tied(largest, children))
                size = measure(station)
            # Coupled sections that feed much are a substation, and get a piece of their own.
            # Two feeders that end at an open point are coupled too, but feed only spurs.
            feeders = [child for node in station for child in node.children if child.children]
            if 1 < len(station) < len(feeders) and (not self._cut.isdisjoint(feeders) or size.width > 0.3 * WIDTH):
                cut_off(station)
        return groups


@dataclass
class _Size:
    rows: list[float]
    """The width of each row."""
    height: float

    @property
    def width(self) -> float:
        return max(self.rows)


def _side_by_side(sizes: list[_Size]) -> _Size:
    if len(sizes) == 1:
        return sizes[0]
    rows = [sum(row) for row in zip_longest(*(size.rows for size in sizes), fillvalue=0.0)]
    return _Size(rows, max(size.height for size in sizes))


def _size(node: Node, children: list[_Size]) -> _Size:
    ends = len(node.loads) + len(node.ties) + len(node.children) - len(children)
    below = _side_by_side([_Size([ends * _TAP_WIDTH], _ENDS_HEIGHT), *children])
    width = max(sum(run.width for run in node.feeds), node.label.width + 4 * GAP)
    height = max((height_of(run.parts) for run in node.feeds), default=0) + _ROW_HEIGHT
    return _Size([width, *below.rows], height + below.height)


def _in_supply_order(pieces: list[Piece]) -> list[tuple[Piece, int]]:
    """Those with the sources first; then each piece, followed by those that it feeds. With their depths."""
    begins = {root: piece for piece in pieces for root in piece.roots}
    fed: dict[Piece, list[Piece]] = defaultdict(list)
    for piece in pieces:
        for child in (child for node in piece.nodes for child in node.children):
            if child in begins and begins[child].roots[0] is child:
                fed[piece].append(begins[child])
    ordered = [(piece, 0) for piece in pieces if piece.roots[0].parent is None]
    stack = [(below, 1) for piece, _ in ordered for below in fed[piece]][::-1]
    while stack:
        ordered.append(stack.pop())
        piece, level = ordered[-1]
        stack += [(below, level + 1) for below in reversed(fed[piece])]
    return ordered
