"""Join the edges around a reader's own junctions into chains, so that the network has the buses of the file."""

from gridrel.formats.importing.draft import Draft, DraftEdge, Key
from gridrel.formats.importing.graph import edges_at, other_end


def fold_junctions(draft: Draft) -> list[list[DraftEdge]]:
    """Every edge in a run of one or more, each turned to start where the one before it ends."""
    at = edges_at(draft.edges)
    used = {load.bus for load in draft.loads} | {source.bus for source in draft.sources}
    inner = {
        bus.key
        for bus in draft.buses
        if bus.junction and bus.key not in used and [edge.parallel for edge in at[bus.key]] == [1, 1]
    }

    def beyond(edge: DraftEdge, bus: Key) -> list[tuple[DraftEdge, Key]]:
        """The edges that follow `edge` past `bus`, each with its far end."""
        found = []
        while bus in inner:
            edge = at[bus][at[bus][0] is edge]
            if edge in done:
                break
            done.add(edge)
            bus = other_end(edge, bus)
            found.append((edge, bus))
        return found

    runs: list[list[DraftEdge]] = []
    done: set[DraftEdge] = set()
    # A run takes the direction of its one-way part.
    for edge in sorted(draft.edges, key=lambda edge: not edge.one_way):
        if edge in done:
            continue
        done.add(edge)
        before, after = beyond(edge, edge.buses[0])[::-1], beyond(edge, edge.buses[1])
        run = [*(part for part, _ in before), edge, *(part for part, _ in after)]
        nodes = [*(bus for _, bus in before), *edge.buses, *(bus for _, bus in after)]
        if nodes[0] == nodes[-1] or any(p.one_way and p.buses[0] != bus for p, bus in zip(run, nodes, strict=False)):
            inner.difference_update(nodes)
            runs += [[part] for part in run]
            continue
        for number, part in enumerate(run):
            part.buses = nodes[number], nodes[number + 1]
        runs.append(run)
    draft.buses = [bus for bus in draft.buses if bus.key not in inner]
    place = {edge: number for number, edge in enumerate(draft.edges)}
    return sorted(runs, key=lambda run: min(map(place.__getitem__, run)))
