"""A networkx graph in memory, `network.graph` and edited copies of it included."""

from collections.abc import Hashable, Mapping
from typing import Any

from gridrel.formats.graphs import layout
from gridrel.formats.graphs.graph import Graph, Item, edge_from, item_from
from gridrel.model.elements import AtBus, Between, Bus, Element
from gridrel.model.fields import Record
from gridrel.model.network import Network, settings_of


def graph_from_networkx(source: Any, origin: Network | None) -> Graph:
    """`origin` is the network whose `graph` this is or was."""
    graph = Graph(name=str(source.graph.get("name") or ""))
    node_defaults, edge_defaults = (
        defaults if isinstance(defaults := source.graph.get(f"{what}_default"), Mapping) else {}
        for what in ("node", "edge")
    )
    # A node may have been renamed since its element was made.
    keys: dict[Hashable, Hashable] = {}
    for key, attributes in source.nodes(data=True):
        graph.nodes.append(node := item_from(key, attributes, node_defaults))
        if isinstance(bus := node.values.get("element"), Bus):
            keys[bus.id] = key
            _hold(node, node.values.pop("element"))
        elif "element" in attributes and attributes["element"] is None and "loads" in attributes:
            node.values[layout.KIND] = layout.JUNCTION
        for name in ("sources", "loads"):
            held = node.values.get(name)
            if isinstance(held, tuple | list) and all(isinstance(element, AtBus) for element in held):
                for element in node.values.pop(name):
                    _attach(graph, element, key)
    edges = source.edges(keys=True, data=True) if source.is_multigraph() else _keyless(source)
    for start, end, key, attributes in edges:
        graph.edges.append(edge := edge_from((start, end), key, attributes, source.is_directed(), edge_defaults))
        if isinstance(element := edge.values.get("element"), Between):
            _hold(edge, edge.values.pop("element"))
            edge.key = element.id or edge.key
            first, last = (keys.get(bus, bus) for bus in (element.from_bus, element.to_bus))
            if end == first or start == last:
                edge.ends = end, start
            edge.directed |= bool({first, last} & {start, end})
    if origin is not None:
        settings = settings_of(origin).with_changes(name=graph.name or None)
        for record in (*origin.declarations, settings):
            if layout.stands_apart(type(record)):
                label = f"{record.tag}: {getattr(record, 'id', 'settings')}"
                graph.nodes.append(_hold(Item(object(), label), record))
    return graph


def _keyless(source: Any) -> list[tuple[Hashable, Hashable, None, Mapping[Any, Any]]]:
    return [(start, end, None, attributes) for start, end, attributes in source.edges(data=True)]


def _hold(item: Item, record: Record) -> Item:
    item.record = record
    item.values[layout.KIND] = getattr(record, "tag", "")
    return item


def _attach(graph: Graph, element: Element, bus: Hashable) -> None:
    graph.nodes.append(node := _hold(Item(object(), element.id), element))
    graph.edges.append(Item(element.id, "", {layout.KIND: layout.CONNECTION}, (node.key, bus)))
