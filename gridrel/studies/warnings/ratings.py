"""What a result rests on where a network states ratings or voltage limits."""

from collections.abc import Sequence

from gridrel.language import compose, tr, with_advice
from gridrel.model.elements import Branch, Link, Source
from gridrel.model.network import Network, load_levels_of, settings_of, stating
from gridrel.model.problems import join_some, name_some
from gridrel.model.ratings import IMPEDANCES, peak_mw
from gridrel.operation.ratings.planner import Planner

_MOST_NAMES = 6


def rating_warnings(planner: Planner) -> list[str]:
    """About the normal state at the highest load level."""
    capacity, wiring, warnings = planner.capacity, planner.capacity.wiring, []
    if overloads := sorted((-loading, name) for name, loading in planner.normal_overloads().items()):
        names = [compose("'{}' ({:.0f} %)", name, -100 * loading) for loading, name in overloads]
        warnings.append(
            tr(
                "Overloaded in the normal state, and so held to that flow in place of the rating: {names}.",
                names=join_some(names, _MOST_NAMES),
            )
        )
    if hopeful := [
        wiring.ids[e] for mesh in capacity.meshes if mesh.is_hopeful for e in mesh.edges if e in capacity.ratings
    ]:
        warnings.append(
            with_advice(
                tr(
                    "The closed mesh with {names} lacks impedances, so its flows are taken to split in the most"
                    " hopeful way. State resistance and reactance, or short-circuit-voltage, on each of its"
                    " branches.",
                    names=name_some(hopeful),
                )
            )
        )
    if relieved := [wiring.ids[edge] for edge in dict.fromkeys(capacity.overloaded_by_less_load())]:
        warnings.append(
            tr(
                "The loss of a load can overload {names} in a closed mesh. The figures may lack the shedding that"
                " this would need.",
                names=name_some(relieved),
            )
        )
    if planner.load_flow:
        if low := sorted((voltage, name) for name, (voltage, _) in planner.normal_low_voltages().items()):
            names = [compose("'{}' ({:.1f} %)", name, 100 * voltage) for voltage, name in low]
            warnings.append(
                tr(
                    "Below min-voltage in the normal state, and so held to that voltage: {names}.",
                    names=join_some(names, _MOST_NAMES),
                )
            )
        if perfect := [wiring.ids[edge] for edge, impedance in capacity.impedances.items() if not impedance]:
            warnings.append(
                tr(
                    "The load flow takes no voltage to drop in {names}, for want of an impedance.",
                    names=name_some(perfect),
                )
            )
        if stiff := [wiring.ids[edge] for edge in capacity.parallel_generators]:
            warnings.append(
                with_advice(
                    tr(
                        "The load flow takes generator {names} to hold its nominal voltage beside another supply,"
                        " whatever power that needs, so the voltages near it may be too hopeful. Analyse the network"
                        " without it too.",
                        names=name_some(stiff),
                    )
                )
            )
    elif capacity.lowest_pu:
        warnings.append(tr("No branch states an impedance, so min-voltage cannot be checked."))
    return warnings


def rating_assumptions(network: Network) -> list[str]:
    """The defaults that stand in for the data of a plan."""
    loads, notes = [load for load in network.loads if peak_mw(load)], []
    if unrated := [one.id for one in network.elements.values() if _should_be_rated(one)]:
        notes.append(tr("Taken to carry any load, as no rating is stated: {names}.", names=name_some(unrated)))
    if flat := [load.id for load in loads if load.peak_power_mw is None]:
        notes.append(tr("The peak is taken to be the mean power for {names}.", names=name_some(flat)))
    if active := [load.id for load in loads if "power_factor" not in vars(load)]:
        notes.append(tr("The power factor is taken to be 1 for {names}.", names=name_some(active)))
    if not load_levels_of(network):
        notes.append(tr("There are no load levels, so every outage meets the peak."))
    if stating(network, *IMPEDANCES, "short_circuit_voltage_pu") and (
        settings_of(network).min_voltage_pu or stating(network, "min_voltage_pu")
    ):
        notes.append(
            tr(
                "Each plan passes a balanced AC load flow, with sources at their nominal voltage, transformers at"
                " their nominal ratio, and no charging current."
            )
        )
    return notes


def _should_be_rated(element: object) -> bool:
    return isinstance(element, Source | Branch) and not isinstance(element, Link) and element.rating is None


def cut_short_caveats(alone: Sequence[str], *, has_others: bool) -> tuple[list[str], list[str]]:
    """A warning for the single outages of some elements, and an assumption for any during another outage."""
    warning = tr(
        "The search for a plan was cut short for the outage of {names}. The plan overloads nothing, but a better one"
        " may exist.",
        names=name_some(dict.fromkeys(alone)),
    )
    note = tr(
        "With a second outage or a stuck switch, the search for a plan was cut short. Those plans overload nothing,"
        " but better ones may exist."
    )
    return [warning] * bool(alone), [note] * has_others
