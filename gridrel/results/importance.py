"""The weak points of a network: what each element has a part in."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from gridrel.results.display import NO_FIGURE, Table, data_frame, figure, html_view, percent
from gridrel.version import __version__

if TYPE_CHECKING:
    import pandas

_ROWS_IN_A_NOTEBOOK = 20
SHARES_NOTE = "A cut set counts in full for each of its elements, so the shares add up to more than 100 %."


class Amounts(NamedTuple):
    """A figure for each index. One that does not apply is None: no customers, a total of 0, no bus, no costs."""

    saifi: float | None
    saidi_h: float | None
    eens_mwh_per_yr: float | None
    bus_failure_rate_per_yr: float | None
    ecost_per_yr: float | None


@dataclass(frozen=True, slots=True)
class WeakPoint:
    id: str
    kind: str
    gain: Amounts
    """By how much each index would fall if the element were perfect."""
    share: Amounts
    """That as a fraction of the index."""
    inspection_gain: Amounts | None
    """For a switch with a stuck rate: by how much each would fall if it were inspected twice as often."""

    def to_dict(self) -> dict[str, Any]:
        inspection = self.inspection_gain._asdict() if self.inspection_gain else None
        amounts = {"gain": self.gain._asdict(), "share": self.share._asdict(), "inspection_gain": inspection}
        return {"id": self.id, "kind": self.kind} | amounts


BUS_RATE = Amounts._fields.index("bus_failure_rate_per_yr")
IMPORTANCE_COLUMNS = (
    *("id", "kind"),
    *(f"{part}_{index}" for part in ("gain", "share", "inspection_gain") for index in Amounts._fields),
)


@dataclass(frozen=True, repr=False, eq=False)
class Importance:
    network_name: str
    method: str
    overlap: int
    bus: str | None
    total: Amounts
    elements: Mapping[str, WeakPoint]
    """Every element that can fail or stick, the weightiest first: by the chosen bus's λ, by ECOST, or by SAIDI."""
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """What `gridrel importance --format json` prints."""
        return {
            "gridrel": __version__,
            "network": self.network_name,
            "method": self.method,
            "overlap": self.overlap,
            "bus": self.bus,
            "total": self.total._asdict(),
            "elements": [point.to_dict() for point in self.elements.values()],
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
        }

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row for each element, indexed by id. Needs pandas."""
        return data_frame(importance_records(self), IMPORTANCE_COLUMNS).set_index("id")

    def __repr__(self) -> str:
        worst = ", ".join(list(self.elements)[:3])
        return f"<Importance of {len(self.elements)} elements of {self.network_name!r}{worst and '; first '}{worst}>"

    def _repr_html_(self) -> str:
        notes = [*(f"Warning: {warning}" for warning in self.warnings), *self.assumptions]
        return html_view(self.network_name, importance_tables(self, _ROWS_IN_A_NOTEBOOK), notes)


def importance_records(importance: Importance) -> list[dict[str, Any]]:
    none = (None,) * len(Amounts._fields)
    return [
        dict(zip(IMPORTANCE_COLUMNS, (p.id, p.kind, *p.gain, *p.share, *(p.inspection_gain or none)), strict=True))
        for p in importance.elements.values()
    ]


def rank(amounts: Amounts) -> tuple[float, ...]:
    """A sort key that puts the weightiest first."""
    saifi, saidi, energy, bus_rate, cost = [-(value or 0.0) for value in amounts]
    return bus_rate, cost, saidi, energy, saifi


def index_headings(importance: Importance) -> dict[int, tuple[str, str]]:
    """The name and the unit of each index, by its place in Amounts, in the order of columns."""
    return {
        BUS_RATE: (f"λ of {importance.bus}", ", 1/yr"),
        4: ("ECOST", " a year"),
        0: ("SAIFI", ", 1/yr"),
        1: ("SAIDI", ", h/yr"),
        2: ("EENS", ", MWh/yr"),
    }


def importance_tables(importance: Importance, most: int) -> list[Table]:
    """The shares and gains of the weightiest elements, and the gains from more frequent inspection."""
    headings = index_headings(importance)
    used = [index for index in headings if importance.total[index] is not None]
    gains = ["".join(headings[index]) for index in used]
    points = list(importance.elements.values())
    rows = [
        [p.id, p.kind, *(cell for index in used for cell in (_share(p.share[index]), figure(p.gain[index])))]
        for p in points[:most]
    ]
    header = ["Element", "Kind", *(text for gain in gains for text in ("%", gain))]
    notes = [SHARES_NOTE] if points else ["No element can fail."]
    if len(points) > most:
        notes.append(f"Shown: the {most} weightiest of {len(points)} elements.")
    title = "Weak points: each element's share of an index, and the gain if it were perfect"
    tables = [Table(title, header, rows, notes, (0, 1))]

    switches = sorted(((p.inspection_gain, p.id) for p in points if p.inspection_gain), key=lambda pair: rank(pair[0]))
    if switches:
        rows = [[name, *(figure(gain[index]) for index in used)] for gain, name in switches[:most]]
        notes = [f"Shown: the {most} best of {len(switches)} switches."] * (len(switches) > most)
        tables.append(Table("The gain from halving a switch's inspection interval", ["Switch", *gains], rows, notes))
    return tables


def _share(share: float | None) -> str:
    return NO_FIGURE if share is None else percent(share)
