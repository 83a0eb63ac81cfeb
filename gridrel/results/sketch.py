"""A block diagram at one moment of its reduction."""

from typing import NamedTuple

SUPPLY = ""
"""The name of the point from which all sources hang. No bus can have it."""
MOST_ARCS = 300
"""A larger diagram cannot be read in a picture, and gets no sketch."""


class Arc(NamedTuple):
    """A block between two nodes, or a perfect connection where `block` is None."""

    start: str
    end: str
    block: str | None
    one_way: bool


class Sketch(NamedTuple):
    target: str
    nodes: dict[str, tuple[str, ...]]
    """Each node, with the blocks that take it out."""
    arcs: tuple[Arc, ...]
