"""Match a reference to the id that it means, where only letter case or a trailing .0 tells them apart."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property

from gridrel.model.elements import Bus, Type
from gridrel.model.fields import Record
from gridrel.model.findings import Findings
from gridrel.model.problems import name_some


class Pool:
    def __init__(self, ids: Collection[str], findings: Findings) -> None:
        self._ids = ids
        self._findings = findings
        self._matched: dict[str, str] = {}

    @cached_property
    def _alike(self) -> dict[str, list[str]]:
        alike = defaultdict(list)
        for name in self._ids:
            alike[_loosely(name)].append(name)
        return alike

    def resolve(self, name: str) -> str:
        """The one id that `name` can mean, or else `name`, for the checks to report."""
        if name in self._ids or len(alike := self._alike.get(_loosely(name), [])) != 1:
            return name
        self._matched[name] = alike[0]
        return alike[0]

    def warn(self) -> None:
        if self._matched:
            written, meant = name_some(self._matched), name_some(self._matched.values())
            self._findings.warnings.append(f"Not declared in that spelling, and so taken for {meant}: {written}.")


def _loosely(name: str) -> str:
    return re.sub(r"^(-?[0-9]+)[.,]0+$", r"\1", name).casefold()


def resolve_references(records: Sequence[Record], findings: Findings) -> None:
    for kind, fields in ((Bus, ("bus", "from_bus", "to_bus")), (Type, ("type",))):
        pool = Pool(dict.fromkeys(record.id for record in records if isinstance(record, kind)), findings)
        for values in map(vars, records):
            for field in fields:
                if field in values:
                    values[field] = pool.resolve(values[field])
        pool.warn()
