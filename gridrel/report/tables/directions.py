"""The directions and incomers that the full rule infers, for an engineer to check."""

from gridrel.language import term, tr
from gridrel.model.elements import Switch
from gridrel.model.network import Network, switches_of
from gridrel.model.selection import grouped
from gridrel.operation.directions import Directions
from gridrel.operation.standby import standby_sets
from gridrel.report.tables.table import Table
from gridrel.studies.warnings.rules import HOW_TO_LIFT


def direction_tables(network: Network, directions: Directions, most: int) -> list[Table]:
    # A junction inside a chain has no name that the user knows, so the neighbour there stands for it.
    meeting = grouped((end, edge.id) for edge in network.edges for end in (edge.from_bus, edge.to_bus))

    def named(end: str, edge: str) -> str:
        return end if end in network.elements else next(other for other in meeting[end] if other != edge)

    rows = []
    for name, (upstream, downstream, is_absolute) in directions.of.items():
        element = network.elements[name]
        backwards = (
            tr("never")
            if is_absolute or not isinstance(element, Switch)
            else tr("after {switching_time_of:g} h", switching_time_of=network.switching_time_of(element))
        )
        rows.append([name, term(element.tag), named(upstream, name), named(downstream, name), backwards])
    transfers = [s for s in switches_of(network) if s.tag == "breaker" and s.normally_open and s.is_automatic]
    of_sets = {source.bus for source in standby_sets(network)}  # no tie feeds those
    incomers = [
        [tie.id, named(end, tie.id), found.id if (found := directions.incomers.get((tie.id, end))) else tr("none")]
        for tie in transfers
        for end in ((tie.to_bus,) if tie.one_way else (tie.from_bus, tie.to_bus))
        if end not in of_sets
    ]
    header = tr("Element"), tr("Kind"), tr("From"), tr("To"), tr("Feeds backwards")
    tables = [
        Table(tr("Inferred directions"), header, rows, [HOW_TO_LIFT], (0, 1, 2, 3, 4)),
        Table(tr("Inferred incomers"), (tr("Transfer"), tr("Takes over"), tr("Opens first")), incomers, [], (0, 1, 2)),
    ]
    return [_shortened(table, most) for table in tables if table.rows]


def _shortened(table: Table, most: int) -> Table:
    more = [tr("Shown: {most} of {count}. Use --top N for more.", most=most, count=len(table.rows))] * (
        len(table.rows) > most
    )
    return table._replace(rows=table.rows[:most], notes=[*table.notes, *more])
