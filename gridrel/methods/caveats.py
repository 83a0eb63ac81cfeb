"""What a result rests on, and where the network strains that."""

from gridrel.model.checks import reachable
from gridrel.model.elements import Generator, Link, Load, Switch
from gridrel.model.failures import Failure, failures_of, stuck_probability
from gridrel.model.network import Network, settings_of
from gridrel.model.problems import name_some
from gridrel.model.units import HOURS_PER_YEAR

_RARE = 0.01


def warnings_about(network: Network) -> list[str]:
    failures = failures_of(network)
    warnings = [*network.warnings, *_long_outages(failures), *_far_reaching_generators(network)]
    if not failures:
        warnings.append("No element has a failure rate, so there is no cut set. Add short-circuit or open-circuit.")
    return warnings


def assumptions_about(network: Network) -> list[str]:
    assumptions = ["Failures are independent. Every source and tie is taken to carry any load."]
    if "switching_time_h" not in vars(settings_of(network)):
        switches = (edge for edge in network.edges if isinstance(edge, Switch) and edge.switching_time_h is None)
        if timed := [switch.id for switch in switches if not switch.is_automatic or stuck_probability(switch)]:
            hours = network.switching_time_h
            assumptions.append(f"No switching-time is stated for {name_some(timed)}: {hours:g} h is taken.")
    for field, taken in (("customers", "1 customer"), ("power_mw", "0 MW")):
        if loads := [load.id for load in network.loads if field not in vars(load)]:
            label = Load.attributes[field].label
            assumptions.append(f"No value of {label} is stated for load {name_some(loads)}: {taken} is taken.")
    return assumptions


def _long_outages(failures: list[Failure]) -> list[str]:
    ratios: dict[str, float] = {}
    for element, _, rate, hours in failures:
        ratios[element.id] = ratios.get(element.id, 0.0) + rate * hours / HOURS_PER_YEAR
    worst = sorted((name for name, ratio in ratios.items() if ratio > _RARE), key=lambda name: -ratios[name])
    if not worst:
        return []
    return [
        f"λ/μ is above {_RARE} for {name_some(worst)} (up to {ratios[worst[0]]:.3g}). The method takes outages to be"
        " rare and short, so the figures that depend on these elements are approximate."
    ]


def _far_reaching_generators(network: Network) -> list[str]:
    """A switchboard is what switches and links join; a line, cable, reactor or transformer leads out of it."""
    generators = [source for source in network.sources if isinstance(source, Generator)]
    if not generators:
        return []
    edges, loads = network.edges, network.loads
    within_boards = [edge for edge in edges if isinstance(edge, Switch | Link)]
    warnings = []
    for generator in generators:
        outside = reachable([generator.bus], edges) - reachable([generator.bus], within_boards)
        if far := [load.id for load in loads if load.bus in outside]:
            warnings.append(
                f"Generator '{generator.id}' is taken to carry {name_some(far)}, beyond its own switchboard."
                ' If it cannot, mark the way there one-way="true".'
            )
    return warnings
