"""Lengths and failure data of OpenDSS's branches.

OpenDSS takes FaultRate × pctPerm/100 as the permanent faults of a year: of a line per unit of its own Length, whatever
that unit is, and of anything else per piece. A line takes none of them from its LineCode.
"""

from collections import Counter
from collections.abc import Collection

from gridrel.formats.importing import Draft, DraftEdge
from gridrel.formats.importing.draft import LINES
from gridrel.formats.opendss.objects import Part
from gridrel.formats.opendss.script import KM_PER_UNIT, Script

_FIELDS = {"faultrate": "FaultRate", "pctperm": "pctPerm", "repair": "Repair"}
_LINE_DEFAULTS = 0.1, 20.0
_LONG_UNITS = ("km", "mi", "kft")
_MOST_PER_KM = 10
# Behind a fuse, gridrel would count a temporary fault as an interruption, and RelCalc does not.
_TEMPORARY = "Temporary faults, FaultRate × (100 - pctPerm)/100, are left out of every index, as in RelCalc"


class Rates:
    def __init__(self, script: Script, parts: list[Part], draft: Draft, catalogued: Collection[str]) -> None:
        """`catalogued` are the kinds for which the user's catalogue beats OpenDSS's defaults."""
        self.script, self.draft, self.catalogued = script, draft, catalogued
        self.are_stated = any(part.is_branch and part.states(*_FIELDS) for part in parts)
        self.code_units = {part.id: part.text("units") for part in parts if part.kind == "linecode"}
        units = Counter(filter(None, (self._unit(part) for part in parts if part.kind == "line")))
        # OpenDSS's default impedances are per kft.
        self.usual_unit = max(units, key=units.__getitem__, default="kft")
        if not self.are_stated:
            draft.warnings.append(
                "No branch states FaultRate, pctPerm or Repair. OpenDSS's defaults (0.02 permanent faults a year per "
                "unit of length, be it a foot or a mile) are not used, so the figures differ from its RelCalc."
            )
        for code in parts:
            if code.kind == "linecode" and code.states(*_FIELDS):
                draft.assume("Failure data left out, as in OpenDSS, where no line inherits them", "line code", code.id)

    def _unit(self, line: Part) -> str | None:
        code = self.code_units.get(f"linecode.{line.text('linecode')}")
        known = (line.text("units"), self.script.units.get(line.id), code)
        return next((unit for unit in known if unit in KM_PER_UNIT), None)

    def give(self, edge: DraftEdge, part: Part) -> None:
        unit = ""
        if edge.kind in LINES:
            unit = self._unit(part) or self.usual_unit
            edge.length_km = part.number("length") * KM_PER_UNIT[unit]
            if self._unit(part) is None:
                self.draft.assume(f"Length taken as in {unit}, as no unit is stated", edge.kind, part.id)
            if not part.states("length"):
                self.draft.assume("Given OpenDSS's default Length of 1, as none is stated", edge.kind, part.id)
        if self._takes_own_rate(edge, part, unit):
            self._own_rate(edge, part, unit)
            return
        if part.states("repair"):
            edge.repair_time_h = part.number("repair") or None
        if edge.kind == "line":
            self.draft.assume("Taken as overhead, as nothing marks it as a cable", "line", part.id)

    def _takes_own_rate(self, edge: DraftEdge, part: Part, unit: str) -> bool:
        if not self.are_stated or (edge.kind in self.catalogued and not part.states("faultrate", "pctperm")):
            return False
        if unit and unit not in _LONG_UNITS and not part.states("faultrate"):
            assumption = f"Given the catalogue's rate, as OpenDSS's default FaultRate would be 0.1 per {unit}"
            self.draft.assume(assumption, "line", part.id)
            return False
        return True

    def _own_rate(self, edge: DraftEdge, part: Part, unit: str) -> None:
        faults, percent = part.number("faultrate"), part.number("pctperm", most=100)
        rate = faults * percent / 100
        if faults > rate:
            self.draft.assume(_TEMPORARY, edge.kind, part.id)
        if unit:
            edge.short_circuit_per_km_yr = rate / KM_PER_UNIT[unit]
            if edge.short_circuit_per_km_yr > _MOST_PER_KM:
                doubt = f"FaultRate is read per {unit}, as in OpenDSS, and gives over {_MOST_PER_KM} faults a km a year"
                self.draft.assume(doubt, edge.kind, part.id)
        else:
            edge.short_circuit_per_yr = rate * (part.number("length") if part.kind == "line" else 1)
        # OpenDSS leaves the repair time of a transformer at 0, which would make its outages count for nothing.
        edge.repair_time_h = part.number("repair") or None
        used = ["faultrate", "pctperm"] if faults else []
        used += ["repair"] if rate and edge.repair_time_h else []
        if defaults := [f"{_FIELDS[name]}={part.number(name):g}" for name in used if not part.states(name)]:
            perfect = "" if rate else ", and so without faults"
            self.draft.assume(f"Left at OpenDSS's default {' '.join(defaults)}{perfect}", edge.kind, part.id)
        elif part.kind == "line" and (faults, percent) == _LINE_DEFAULTS:
            self.draft.assume("FaultRate and pctPerm are stated, but equal OpenDSS's defaults", edge.kind, part.id)
