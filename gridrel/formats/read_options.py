"""What a reader may need to be told about a file that gridrel did not write."""

from collections.abc import Collection
from dataclasses import dataclass, fields

from gridrel.formats.files.disk import FilePath
from gridrel.language import tr
from gridrel.model.problems import InputError, Problem, join_words


@dataclass(frozen=True)
class ReadOptions:
    sources: tuple[str, ...] = ()
    """The buses at which the network is fed."""
    failure_rate_attribute: str | None = None
    repair_time_attribute: str | None = None
    restoration_rate_attribute: str | None = None
    """With the two above: what a plain graph calls λ, the repair time and μ, where that is not obvious."""
    catalogue: FilePath | None = None
    """The user's own failure data, for a network from another program."""
    assume_breakers: bool = True
    """Put a breaker at the head of a feeder or transformer that has no protective device."""
    generators_supply: bool = False
    """Take distributed generation for a source."""
    default_failure_rate_per_yr: str | float | None = None
    default_repair_time_h: str | float | None = None
    """With the above: for what states none in a plain graph. Text may have a unit."""
    length_unit: str | None = None
    voltage_unit: str | None = None
    power_unit: str | None = None
    """With the two above: for a format that does not state its units."""
    variants: tuple[str, ...] = ()
    """The sheets to read, of those in a workbook that are variants of one another."""


_ATTRIBUTES = ("failure_rate_attribute", "repair_time_attribute", "restoration_rate_attribute")
_FOR_OTHER_PROGRAMS = ("sources", "catalogue", "assume_breakers", "generators_supply")
FOR_PLAIN_GRAPHS = ("sources", *_ATTRIBUTES, "default_failure_rate_per_yr", "default_repair_time_h")
FOR_PANDAPOWER = (*_FOR_OTHER_PROGRAMS, *_ATTRIBUTES)
FOR_OPENDSS = (*_FOR_OTHER_PROGRAMS, "length_unit")
FOR_CIM = (*FOR_OPENDSS, "voltage_unit", "power_unit")
_FLAGS = {
    "sources": "--source",
    "assume_breakers": "--no-assume-breakers",
    "variants": "--variant",
    "default_failure_rate_per_yr": "--default-failure-rate",
    "default_repair_time_h": "--default-repair-time",
}


def flag_of(option: str) -> str:
    return _FLAGS.get(option, "--" + option.replace("_", "-"))


def chosen_unit(options: ReadOptions, option: str, known: Collection[str]) -> str | None:
    """The one of `known` that an option names, in any letter case."""
    if (given := getattr(options, option)) is None:
        return None
    for unit in known:
        if unit.lower() == str(given).strip().lower():
            return unit
    raise InputError(
        Problem(
            tr("{flag_of} cannot be '{given}'", flag_of=flag_of(option), given=given),
            tr("use {words}", words=join_words(list(known), "or")),
        )
    )


def unused_options(options: ReadOptions, used: Collection[str], what: str) -> list[str]:
    """A warning if options were given that mean nothing for the input, which is `what`."""
    given = (field.name for field in fields(options) if getattr(options, field.name) != field.default)
    flags = [flag_of(name) for name in given if name not in used]
    return (
        [tr("{words} had no effect, because the input is {what}.", words=join_words(flags), what=what)] if flags else []
    )
