"""Providers: models of equipment that give an element a failure rate."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, Protocol, runtime_checkable

from gridrel.language import tr
from gridrel.model.fields import Record
from gridrel.model.providers.report import ModelReport


@runtime_checkable
class Provider(Protocol):
    """What an element's `model` must offer. Its rate in the study year is H(age + 1) − H(age).

    Two attributes are optional. `per_km`, if true, says that H is for one kilometre of the element's length.
    `wear_life_yr` is the age past which gridrel warns that the element is worn out.
    """

    def cumulative_hazard(self, age_yr: float, /) -> float:
        """H: the expected number of failures from new up to this age."""


class Model(Record):
    """A provider whose parameters are declared fields, so that files, checks and the docs know them.

    A field's Python name is its label with underscores. Equal models are equal records, so costly work belongs in a
    function of the model under `functools.lru_cache`; a record itself holds nothing but what was stated.
    """

    tag: ClassVar[str] = "model"
    name: ClassVar[str]
    """Its name in a file."""
    table_columns: ClassVar[Mapping[str, str]] = {}
    """The series that `table="FILE"` may fill, by the heading of their column."""
    partial_rate: ClassVar[str] = ""
    """If the model gives only some of an element's failures: the warning for one that states no rate of its own."""

    def problems(self) -> Iterator[tuple[str, str]]:
        """The fault and remedy of each parameter that is missing or contradicts another. Each is in range by itself."""
        return iter(())

    def missing(self, *fields: str) -> Iterator[tuple[str, str]]:
        for field in fields:
            if field not in vars(self):
                declared = self.attributes[field]
                yield tr("{label} is missing", label=declared.label), tr("add it: {meaning}", meaning=declared.meaning)

    def cumulative_hazard(self, age_yr: float, /) -> float:
        """H, which may be infinite. This and what follows is only called on a model without problems."""
        raise NotImplementedError

    @property
    def per_km(self) -> bool:
        return False

    @property
    def wear_life_yr(self) -> float | None:
        """The shortest life of a wearing part that has no replacement interval."""
        return None

    def assumptions(self) -> list[str]:
        """A sentence for each default, or set of them, that is illustrative, fitted or assumed, and is in use."""
        return []

    def warnings(self) -> list[str]:
        """A sentence for each way in which the parameters leave the range that the model is meant for."""
        return []

    def warnings_at(self, age_yr: float) -> list[str]:
        """Those that hold only in the year that starts at this age."""
        return []

    def report(self, age_yr: float) -> ModelReport:
        """The intermediate and final figures, and the pictures, for an element of this age."""
        return ModelReport((), ())
