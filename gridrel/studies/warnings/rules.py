"""What a result rests on under the full rule, and what the basic rule passes over."""

from collections import Counter

from gridrel.graph.dominators import NO_BLOCK, BlockTree
from gridrel.language import tr, with_advice
from gridrel.methods.cutsets.full.allowance import PROMISE
from gridrel.methods.cutsets.full.study import FullStudy
from gridrel.methods.cutsets.study import BasicStudy
from gridrel.methods.descriptors import METHODS
from gridrel.model.elements import Type, Ups
from gridrel.model.failures import Mode
from gridrel.model.network import Network, has_limits, settings_of, stating, switches_of
from gridrel.model.problems import join_words, name_some
from gridrel.model.ratings import LIMITS
from gridrel.model.reserves import RESERVE_FIELDS
from gridrel.operation.course.player import Player
from gridrel.operation.course.wiring import Wiring
from gridrel.operation.directions import Directions
from gridrel.operation.ratings.planner import Planner, player_of
from gridrel.results.digits import figure
from gridrel.results.settings import StudySettings
from gridrel.studies.warnings.network import assumptions_about, warnings_about
from gridrel.studies.warnings.outages import basic_caveats, held_out_buses, idle_fuse_saving
from gridrel.studies.warnings.ratings import cut_short_caveats, rating_warnings

HOW_TO_LIFT = tr('If one may pass supply backwards at once, add back-feed="true" to it.')

# A rate of one failure in ten years of running is not that of a standby set, but a rate per hour with no unit.
_LOW_RUNNING_FAILURE_PER_YR = 0.1
_MOST_BUSES = 200


def full_rule_data(network: Network) -> dict[str, list[str]]:
    """The ids that state each attribute that only the full rule's cut sets and simulation use."""
    fields = (*RESERVE_FIELDS, "locating_time_h", *LIMITS)
    found = {
        Type.attributes[field].label: [element.id for element in stating(network, field) if vars(element)[field]]
        for field in fields
    }
    found["min-voltage"] += [network.name or tr("the network")] * bool(settings_of(network).min_voltage_pu)
    manual = [switch.id for switch in switches_of(network) if switch.stuck_probability and not switch.is_automatic]
    limit = [network.name or tr("the network")] * bool(network.momentary_limit_h)
    return found | {tr("the stuck-probability of a manual switch"): manual, "momentary-limit": limit}


def rule_warnings(
    network: Network, settings: StudySettings, directions: Directions | None = None, player: Player | None = None
) -> list[str]:
    """What any study must say about its rule."""
    if not settings.is_basic:
        directions = directions or Directions(network)
        warnings = _doubtful_directions(directions) + _low_running_failures(network)
        if has_limits(network) and not METHODS[settings.method].is_classical:
            player = player or player_of(network, Wiring(network, directions))
            warnings += rating_warnings(player.ratings) if isinstance(player.ratings, Planner) else ()
        return warnings
    stated = full_rule_data(network) | {
        Type.attributes[field].label: [element.id for element in stating(network, field) if vars(element)[field]]
        for field in ("back_feed", "voltage_kv")
    }
    warnings = [
        tr("The basic rule ignores {what} ({names}).", what=what, names=name_some(names))
        for what, names in stated.items()
        if names
    ]
    if upses := [edge.id for edge in stating(network, "autonomy_h") if isinstance(edge, Ups)]:
        warnings.append(tr("The basic rule takes the UPS {names} for a one-way link.", names=name_some(upses)))
    return warnings


def _doubtful_directions(directions: Directions) -> list[str]:
    if not (doubtful := directions.doubtful_transformers):
        return []
    return [
        with_advice(
            tr(
                "The normal state gives transformer {names} no direction, so a transfer or tie may send supply"
                " through it"
                ' either way. State the voltage on both its sides, one-way="true", or back-feed="true".',
                names=name_some(doubtful),
            )
        )
    ]


def _low_running_failures(network: Network) -> list[str]:
    rates = {source.id: vars(source)["running_failure_per_yr"] for source in stating(network, "running_failure_per_yr")}
    if not (low := [name for name, rate in rates.items() if 0 < rate < _LOW_RUNNING_FAILURE_PER_YR]):
        return []
    return [
        with_advice(
            tr(
                "The running-failure of {names} is very low. A bare number is per year; write '0.002 /h'.",
                names=name_some(low),
            )
        )
    ]


def course_warnings(network: Network, wiring: Wiring) -> list[str]:
    """Where the course of a failure may not be what the user means."""
    return _fuses_in_loops(wiring) + idle_fuse_saving(network)


def _fuses_in_loops(wiring: Wiring) -> list[str]:
    closed = wiring.closed_ends()
    fuses = [
        edge
        for edge in closed
        if (gear := wiring.gear[edge]) and gear.is_fuse and gear.trips
        if edge not in wiring.child_of or wiring.is_looped[wiring.child_of[edge]]
    ]
    if not fuses:
        return []
    tree = BlockTree(len(wiring.names), closed.values())
    sizes = Counter(tree.block_between(*ends) for ends in closed.values())
    sizes[NO_BLOCK] = 0
    if not (looped := [wiring.ids[edge] for edge in fuses if sizes[tree.block_between(*closed[edge])] > 1]):
        return []
    return [
        with_advice(
            tr(
                "Fuse {names} is in a closed loop, and cannot tell on which side a fault is. Only the fuses next to a"
                " fault are taken to blow, which may be too hopeful. Open the loop, or use breakers.",
                names=name_some(looped),
            )
        )
    ]


def full_caveats(study: FullStudy) -> tuple[list[str], list[str]]:
    """All warnings and all assumptions of the cut-set method under the full rule."""
    network, settings = study.network, study.settings
    warnings = [
        *warnings_about(network, settings, study.outages),
        *rule_warnings(network, settings, study.directions, study.players[0][1]),
        *course_warnings(network, study.wiring),
        *held_out_buses(network, study.outages),
        *_broken_promises(study),
    ]
    alone = [one.element.id for event, standing in study.cut_short.items() if not standing for one in event.failures]
    cut_short, notes = cut_short_caveats(alone, has_others=any(study.cut_short.values()))
    warnings, assumptions = warnings + cut_short, assumptions_about(network, settings) + notes
    standby = {study.wiring.names[node] for node in study.wiring.sets_behind}
    if idle := standby and [bus.id for bus in network.buses if bus.id in standby]:
        assumptions.append(
            tr(
                "Bus {names} is that of a standby source, and carries no load. Its figures leave out failed starts"
                " and failures under load, which count for the buses that it supplies.",
                names=name_some(idle),
            )
        )
    if study.held_back:
        assumptions.append(
            with_advice(
                tr(
                    "Supply is not fed backwards through {names}, or only after switching by hand, which raises some"
                    " figures. {how_to_lift}",
                    names=name_some(study.held_back),
                    how_to_lift=HOW_TO_LIFT,
                )
            )
        )
    if settings.overlap == 1:
        kinds = {Mode.MAINTENANCE: tr("failures during maintenance"), Mode.RUNNING: tr("failures of a set under load")}
        if left_out := [text for mode, text in kinds.items() if any(one.mode is mode for one in study.outages)]:
            assumptions.append(tr("At overlap 1, {words} are left out.", words=join_words(left_out)))
    if lasting := [one.element.id for one in study.outages if one.is_temporary and one.repair_time_h]:
        assumptions.append(
            tr(
                "A switch that trips for the temporary faults of {names} does not reclose, or there is none and the"
                " source trips. Cut sets count them among the short circuits, lasting until it is closed by hand.",
                names=name_some(lasting),
            )
        )
    return warnings, assumptions


def _broken_promises(study: FullStudy) -> list[str]:
    warnings = []
    if unsure := study.unsure_buses():
        share = next(iter(unsure.values()))
        size = tr("up to {share} %", share=figure(100 * share, 2)) if share < 1 else tr("more than all that is counted")
        remedy = tr("Check with gridrel simulate.")
        if is_narrowed := study.settings.overlap < 3:
            remedy = tr("--overlap {overlap} leaves more failures at once out.", overlap=study.settings.overlap)
        warning = tr(
            "What the cut sets leave out may be over {promise:g} % of λ or U at bus {names} ({size}). {remedy}",
            promise=100 * PROMISE,
            names=name_some(unsure, _MOST_BUSES),
            size=size,
            remedy=remedy,
        )
        warnings.append(warning if is_narrowed else with_advice(warning))
    if abnormal := study.often_abnormal_buses():
        warnings.append(
            with_advice(
                tr(
                    "Bus {names} is dark or on a backup for over {promise:g} % of the time. The method takes outages to"
                    " be rare, so its figures may be too high. Check with gridrel simulate.",
                    names=name_some(abnormal, _MOST_BUSES),
                    promise=100 * PROMISE,
                )
            )
        )
    return warnings


def cut_set_caveats(study: FullStudy | BasicStudy) -> tuple[list[str], list[str]]:
    """All warnings and all assumptions of the cut-set method."""
    if isinstance(study, FullStudy):
        return full_caveats(study)
    warnings, assumptions = basic_caveats(study)
    return warnings + rule_warnings(study.network, study.settings), assumptions
