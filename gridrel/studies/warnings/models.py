"""What the equipment models of a network assume, where it is past their range, and motors that lack a breaker."""

from collections import Counter, defaultdict

from gridrel.graph.dominators import ROOT, BlockTree
from gridrel.language import tr, with_advice
from gridrel.methods.ageing import users_of_models
from gridrel.model.elements import Motor, Repairable, Switch
from gridrel.model.network import Network, junctions_of
from gridrel.model.problems import name_some
from gridrel.model.providers.protocol import Model, Provider
from gridrel.model.selection import grouped

_OWN_RATES = ("short_circuit_per_yr", "short_circuit_per_km_yr")
_MOST_SENTENCES = 12


def worn_out(users: list[tuple[Provider, list[Repairable]]], years: int) -> list[str]:
    """A warning if a wear life ends within so many years."""
    names = []
    for model, elements in users:
        if (life := getattr(model, "wear_life_yr", None)) is not None:
            names += [element.id for element in elements if element.age_yr + years > life]
    if not names:
        return []
    when = tr("the study year") if years == 1 else tr("year {years}", years=years)
    return [
        tr(
            "By the end of {when}, the wear life of {names} has run out. A repair does not renew a worn part, so its"
            " rate keeps growing: give a replacement interval, or count the age from the last renewal.",
            when=when,
            names=name_some(names),
        )
    ]


def model_warnings(network: Network) -> list[str]:
    """Where a model is used beyond its range, or gives only part of an element's rate."""
    users = users_of_models(network)
    by_text: dict[str, list[str]] = defaultdict(list)
    for model, elements in users:
        if not isinstance(model, Model):
            continue
        for sentence in model.warnings():
            by_text[sentence] += [element.id for element in elements]
        for age_yr, ids in grouped((element.age_yr, element.id) for element in elements).items():
            for sentence in model.warnings_at(age_yr):
                by_text[sentence] += ids
        if model.partial_rate:
            by_text[model.partial_rate] += [e.id for e in elements if not any(map(vars(e).get, _OWN_RATES))]
    warnings = [
        tr("Model of {names}: {text}", names=name_some(names), text=text) for text, names in by_text.items() if names
    ]
    return warnings + worn_out(users, 1)


def model_assumptions(network: Network) -> list[str]:
    """The defaults of models that are in use."""
    names: dict[str, list[str]] = defaultdict(list)
    for model, elements in users_of_models(network):
        ids = [element.id for element in elements]
        for sentence in model.assumptions() if isinstance(model, Model) else ():
            names[sentence] += ids
        if new := [element.id for element in elements if "age_yr" not in vars(element)]:
            names[tr("No age is stated, so the study year is taken to be the first.")] += new
    sentences = [
        tr("Model of {names}: {sentence}", names=name_some(ids), sentence=sentence) for sentence, ids in names.items()
    ]
    if len(sentences) > _MOST_SENTENCES + 1:
        rest = len(sentences) - _MOST_SENTENCES
        sentences[_MOST_SENTENCES:] = [
            tr("Other models make {rest} more assumptions; gridrel component shows each.", rest=rest)
        ]
    return sentences


def unprotected_motors(network: Network) -> list[str]:
    """A warning of motors whose short circuit cuts off another load: one in their protection zone, or fed by it."""
    motors = [load for load in network.loads if isinstance(load, Motor) and _can_short(load)]
    if not motors:
        return []
    zone_of, links = _protection_zones(network)
    tree = BlockTree(len(zone_of) + 1, links)
    loads_cut_off = Counter(zone_of[load.bus] for load in network.loads)
    for zone in tree.order[:0:-1]:
        loads_cut_off[tree.entry[tree.block_of[zone]]] += loads_cut_off[zone]
    if not (sharing := [motor.id for motor in motors if loads_cut_off[zone_of[motor.bus]] > 1]):
        return []
    return [
        with_advice(
            tr(
                "A short circuit of motor {names} takes out other loads too, as it has no breaker of its own. If it"
                " has a breaker or a fuse, put the motor on a bus of its own behind that.",
                names=name_some(sharing),
            )
        )
    ]


def _can_short(motor: Motor) -> bool:
    return motor.short_circuit_per_yr > 0 or motor.model is not None


def _protection_zones(network: Network) -> tuple[dict[str, int], list[tuple[int, int]]]:
    """The zone of each node, and the links between zones in the normal state: sources and automatic switches."""
    joined, between = defaultdict(list), []
    for edge in network.edges:
        if not isinstance(edge, Switch) or not (edge.normally_open or edge.is_automatic):
            joined[edge.from_bus].append(edge.to_bus)
            joined[edge.to_bus].append(edge.from_bus)
        elif not edge.normally_open:
            between.append(edge)
    zone_of: dict[str, int] = {}
    for zone, start in enumerate((*(bus.id for bus in network.buses), *junctions_of(network)), ROOT + 1):
        pending = [start]
        while pending:
            if (node := pending.pop()) not in zone_of:
                zone_of[node] = zone
                pending += joined.get(node, ())
    links = [(zone_of[switch.from_bus], zone_of[switch.to_bus]) for switch in between]
    return zone_of, links + [(ROOT, zone_of[source.bus]) for source in network.sources]
