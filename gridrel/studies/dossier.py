"""Gather the studies that make up a report."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from gridrel.language import tr
from gridrel.methods.classical.block_diagram import as_seen
from gridrel.methods.cutsets.full.study import FullStudy
from gridrel.methods.cutsets.study import BasicStudy
from gridrel.methods.descriptors import METHODS, TWO_SCHEME, checked_settings, solve_by_cut_sets
from gridrel.methods.formulas.hand_terms import hand_terms
from gridrel.model.lookup import chosen_buses
from gridrel.model.network import Network
from gridrel.model.problems import InputError
from gridrel.results.dossier import BusStudy, Calculations, Dossier, Origin
from gridrel.results.indices import checked_time, worst
from gridrel.results.result import Result
from gridrel.results.settings import StudySettings
from gridrel.studies.analysis import result_of
from gridrel.studies.formula import formula_of, reduction_of
from gridrel.studies.importance import Weighing
from gridrel.studies.warnings.blind_spots import blind_spots
from gridrel.studies.warnings.classical import left_out_by

if TYPE_CHECKING:
    from gridrel.results.formula import Formula
    from gridrel.results.reduction import Reduction

_WORST_FEW = 3
# Beyond these a calculation takes long, and nobody would read it in a report.
_MOST_ELEMENTS = 1000
_MOST_LINES, _MOST_SYMBOLS, _MOST_CUT_SETS = 120, 250, 60


def dossier(
    network: Network,
    settings: StudySettings,
    buses: Iterable[str] | None,
    time_yr: float,
    origin: Origin,
    title_block: Mapping[str, str],
    uncertainty_seed: int | None = None,
) -> Dossier:
    """The indices, the weak points, and the cut sets of the chosen or the worst buses."""
    checked_time(time_yr)
    chosen = chosen_buses(network, buses)
    result = result_of(study := METHODS[settings.method].solve(network, settings, None))
    if uncertainty_seed is not None:
        from gridrel.studies.uncertainty import with_uncertainty

        result = with_uncertainty(result, study, uncertainty_seed, chosen[0] if chosen else "")
    if not isinstance(study, FullStudy | BasicStudy):
        study = solve_by_cut_sets(network, checked_settings(overlap=settings.overlap, rule=settings.rule))
    weighing, is_classical = Weighing(study), METHODS[settings.method].is_classical
    studies = [
        BusStudy(
            result.buses[bus],
            result.cut_sets(bus),
            weighing.importance(bus),
            [] if is_classical else hand_terms(study, bus),
        )
        for bus in (_telling_buses(result) if chosen is None else chosen)
    ]
    return Dossier(result, weighing.importance(None), studies, time_yr, origin, title_block)


def _telling_buses(result: Result) -> list[str]:
    """The worst, and those of loads that do not get what they require, which a checker will ask about."""
    unmet = [*(item.load for item in result.broken_limits), *(one.load for one in result.categories if not one.met)]
    bus_of, worst_few = {load.id: load.bus for load in result.network.loads}, worst_buses(result)
    return list(dict.fromkeys([*worst_few[:1], *(bus_of[load] for load in unmet), *worst_few]))[:_WORST_FEW]


def worst_buses(result: Result, most: int = _WORST_FEW) -> list[str]:
    """Those with a load, if any has one, since the others matter to nobody."""
    loaded = {load.bus for load in result.network.loads}
    rows = [row for row in result.buses.values() if row.id in loaded] or list(result.buses.values())
    return [row.id for row in worst(rows, most)]


def calculations(result: Result, bus: str, time_yr: float) -> Calculations:
    """The reduction and the formula of a bus, where they hold and are short enough to read.

    The cut-set method has its own calculation by hand, and so needs no excuse for leaving out a long one.
    """
    network, settings, method = result.network, result.settings, METHODS[result.method]
    if len(network.elements) > _MOST_ELEMENTS:
        omission = tr("The network is too large to set out here in symbols: see gridrel reduce and gridrel formula.")
        return Calculations(None, None, [omission] * method.is_classical)
    omissions: list[str] = []
    reduction = formula = None
    if not method.is_classical and left_out_by(TWO_SCHEME.name, network, settings):
        omissions.append(
            tr(
                "The two-scheme reduction does not apply to this network: it leaves out maintenance, common causes,"
                " withdrawable switchgear, temporary faults, ratings, and the times and reserves of the full rule."
            )
        )
    elif not method.is_by_hand and blind_spots(as_seen(network, settings), TWO_SCHEME.name, [bus], None):
        omissions.append(
            tr(
                "The two-scheme reduction does not apply to this bus: it sees neither shared protection zones nor"
                " manual switching."
            )
        )
    elif not (reduction := _short_reduction(network, settings, bus, time_yr)) and method.is_classical:
        omissions.append(tr("The reduction is too long for a report: see gridrel reduce."))
    # By the two-scheme method the reduction is the formula.
    if not method.is_by_hand and (method.is_classical or len(result.cut_sets(bus)) <= _MOST_CUT_SETS):
        formula = _short_formula(network, settings, bus, time_yr)
    if method.is_classical and not (method.is_by_hand or formula):
        omissions.append(tr("The formula is too long for a report: see gridrel formula."))
    return Calculations(reduction, formula, omissions)


def _short_reduction(network: Network, settings: StudySettings, bus: str, time_yr: float) -> "Reduction | None":
    try:
        reduction = reduction_of(network, bus, settings, time_yr)
    except InputError:
        return None
    return reduction if len(reduction.formula.equations) <= _MOST_LINES else None


def _short_formula(network: Network, settings: StudySettings, bus: str, time_yr: float) -> "Formula | None":
    try:
        formula = formula_of(network, bus, settings, time_yr, by_type=True)
    except InputError:
        return None
    symbols = sum(equation.expression.count(type(equation.symbol)) for equation in formula.equations)
    return formula if len(formula.equations) <= _MOST_LINES and symbols <= _MOST_SYMBOLS else None
