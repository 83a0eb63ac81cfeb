"""The options for reading a network, declared once for every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import typer

import gridrel
from gridrel.cli.options import with_options
from gridrel.cli.output import refuse_to_overwrite
from gridrel.formats.rating_factors import RatingOptions, factors_of
from gridrel.language import tr


@dataclass(frozen=True)
class Reader:
    """`gridrel.load` with the user's options. A command gets it, and the options, by having the parameter `read`."""

    as_stated: "functools.partial[gridrel.Network]"
    ratings: RatingOptions

    def __call__(self, file: str) -> gridrel.Network:
        return self.ratings.applied(self.as_stated(file))


def _attribute(what: str) -> Any:
    return typer.Option(metavar="NAME", help=tr("Plain graph, pandapower: the attribute that holds {what}.", what=what))


def _default(metavar: str, what: str) -> Any:
    return typer.Option(metavar=metavar, help=tr("Plain graph: {what}, where none is stated.", what=what))


def _unit(help: str) -> Any:
    return typer.Option(metavar="UNIT", help=help)


def _reader(
    sources: Annotated[
        list[str] | None,
        typer.Option("--source", metavar="NODE", help=tr("A bus at which the network is fed. May be repeated.")),
    ] = None,
    failure_rate_attribute: Annotated[str | None, _attribute("λ")] = None,
    repair_time_attribute: Annotated[str | None, _attribute(tr("the repair time"))] = None,
    restoration_rate_attribute: Annotated[str | None, _attribute("μ")] = None,
    catalogue: Annotated[
        str | None, typer.Option(metavar="FILE", help=tr("pandapower, CIM, OpenDSS: your own failure data."))
    ] = None,
    no_assume_breakers: Annotated[
        bool,
        typer.Option("--no-assume-breakers", help=tr("pandapower, CIM, OpenDSS: add no breakers to feeder heads.")),
    ] = False,
    generators_supply: Annotated[
        bool, typer.Option("--generators-supply", help=tr("pandapower, CIM, OpenDSS: take generators for sources."))
    ] = False,
    default_failure_rate: Annotated[str | None, _default("RATE", tr("an edge's λ per year"))] = None,
    default_repair_time: Annotated[str | None, _default("HOURS", tr("the repair time"))] = None,
    length_unit: Annotated[str | None, _unit(tr("CIM, OpenDSS: km, m, ft, kft or mi, where none is stated."))] = None,
    voltage_unit: Annotated[str | None, _unit(tr("CIM: base voltages are in kV or V."))] = None,
    power_unit: Annotated[str | None, _unit(tr("CIM: loads are in MW, kW or W."))] = None,
    variant: Annotated[
        list[str] | None,
        typer.Option(metavar="SHEET", help=tr("Workbook with variants: the one to read. May be repeated.")),
    ] = None,
    rating_factor: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND=FACTOR",
            help=tr("Scale ratings for emergencies: transformer=1.3, or 1.3 for all kinds. May be repeated."),
        ),
    ] = None,
    ignore_ratings: Annotated[
        bool, typer.Option("--ignore-ratings", help=tr("Take everything to carry any load, at any voltage."))
    ] = False,
) -> Reader:
    load = functools.partial(
        gridrel.load,
        sources=sources or (),
        failure_rate_attribute=failure_rate_attribute,
        repair_time_attribute=repair_time_attribute,
        restoration_rate_attribute=restoration_rate_attribute,
        catalogue=catalogue,
        assume_breakers=not no_assume_breakers,
        generators_supply=generators_supply,
        default_failure_rate_per_yr=default_failure_rate,
        default_repair_time_h=default_repair_time,
        length_unit=length_unit,
        voltage_unit=voltage_unit,
        power_unit=power_unit,
        variants=variant or (),
    )
    return Reader(load, RatingOptions(factors_of(rating_factor), ignore_ratings))


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command with the reading options in place of its parameter `read`, if it has one."""
    if "read" not in inspect.signature(command).parameters:
        return command
    added = inspect.signature(_reader).parameters

    def gather(arguments: dict[str, Any]) -> Reader:
        if arguments["catalogue"] and arguments.get("output"):
            refuse_to_overwrite(arguments["catalogue"], arguments["output"])
        return _reader(**{name: arguments.pop(name) for name in added})

    return with_options(command, "read", added.values(), gather)
