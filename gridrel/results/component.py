"""The figures and pictures of one element's model."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gridrel.language import english
from gridrel.model.providers.report import Plot, Values
from gridrel.results.digits import finite
from gridrel.version import __version__


class Component(NamedTuple):
    network_name: str
    id: str
    description: str
    model: str
    sections: Sequence[Values]
    plots: Sequence[Plot]
    warnings: Sequence[str]
    assumptions: Sequence[str]

    def to_dict(self) -> dict[str, Any]:
        *own, summary = ({value.key: finite(value.value) for value in section.values} for section in self.sections)
        return {
            "gridrel": __version__,
            "network": self.network_name,
            "id": self.id,
            "model": self.model,
            **summary,
            "figures": {key: value for section in own for key, value in section.items()},
            "warnings": [*map(english, self.warnings)],
            "assumptions": [*map(english, self.assumptions)],
        }
