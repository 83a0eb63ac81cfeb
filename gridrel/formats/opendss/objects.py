"""One object of an OpenDSS circuit, as the engine describes it."""

import math
import re
from collections.abc import Iterator

from gridrel.formats.importing import Draft
from gridrel.formats.opendss import classes
from gridrel.formats.opendss.script import Place, Script
from gridrel.formats.opendss.worker import Facts

_LARGEST = 1e9


class Part:
    def __init__(self, facts: Facts, script: Script, draft: Draft) -> None:
        self._facts, self._draft = facts, draft
        self.kind: str = facts["kind"]
        self.id = f"{self.kind}.{facts['name'].lower()}"
        self._place = script.defined.get(self.id, Place(draft.file))
        self.enabled: bool = facts.get("enabled", True)
        self.phases: int = facts.get("phases", 3)
        self.open_phases: list[int] = facts.get("open", [])
        """With `buses`: one for each terminal."""
        self.buses: list[str] = [bus.partition(".")[0].strip().lower() for bus in facts.get("buses", ())]
        self.is_switch = self.kind == "line" and self.text("switch") == "yes"
        self.is_branch = self.kind in classes.BRANCHES and len(set(self.buses)) > 1
        if self.kind == "line" and not (self.states("bus1") and self.states("bus2")):
            self.refuse("it lacks Bus1 or Bus2", "name both its buses")

    def text(self, name: str) -> str:
        return str(self._facts[name]).lower()

    def states(self, *names: str) -> bool:
        """Whether the script sets any of these properties, in place of leaving it to OpenDSS's default."""
        return any(name in self._facts["stated"] for name in names)

    def number(self, name: str, least: float = 0.0, most: float = _LARGEST) -> float:
        try:
            number = float(self.text(name))
        except ValueError:
            number = math.nan
        if max(least, -_LARGEST) <= number <= most:
            return number
        self.refuse(f"{name} is {self.text(name)}", f"give a number from {max(least, -_LARGEST):g} to {most:g}")
        return max(least, 0.0)

    def refuse(self, fault: str, remedy: str) -> None:
        if (problem := self._place.problem(fault, remedy, self.id)) not in self._draft.problems[-8:]:
            self._draft.problems.append(problem)

    def bus_at(self, device: "Part") -> str:
        """The bus at whose terminal a device switches this branch."""
        return self.buses[int(device.number("switchedterm", 1, len(self.buses))) - 1]

    def voltages(self) -> Iterator[tuple[str, float]]:
        """The line-to-line kV at each winding of a transformer."""
        ratings = re.findall(r"\d[\d.]*(?:e[-+]?\d+)?", self.text("kvs")) if "kvs" in self._facts else []
        for bus, connection, kv in zip(self.buses, self._facts["buses"], ratings, strict=False):
            between_phases = self.phases > 1 or len({"1", "2", "3"}.intersection(connection.split(".")[1:])) > 1
            yield bus, float(kv) * (1 if between_phases else math.sqrt(3))
