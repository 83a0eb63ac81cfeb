"""Play a scenario, and name what the player gives by number."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from gridrel.language import compose, tr
from gridrel.model.lookup import require_network
from gridrel.model.network import Network
from gridrel.model.problems import InputError, Problem, join_some, join_words, name_some
from gridrel.model.progress import task
from gridrel.model.selection import grouped
from gridrel.model.units import duration_text
from gridrel.operation.circuit import NEVER
from gridrel.operation.course.outages import NORMAL, State
from gridrel.operation.course.player import EVENTUALLY, Play
from gridrel.operation.course.spells import Spells, is_shorter
from gridrel.operation.course.stages import Act, Stage, normal_stage, stages_of, standing_stage
from gridrel.operation.course.wiring import TRIP, Wiring
from gridrel.operation.directions import Directions
from gridrel.operation.ratings.capacity import levels_of
from gridrel.operation.ratings.planner import Planner, player_of
from gridrel.results.digits import finite
from gridrel.results.explanation import Explanation, FailureCourse, LoadOutage, Phase, Snapshot, Step
from gridrel.results.settings import StudySettings
from gridrel.studies.explaining.plans import about_limits, about_loadings, limit_of, loadings_at
from gridrel.studies.explaining.scenario import NamedFailure, scenario_of
from gridrel.studies.explaining.words import about_act, about_failure
from gridrel.studies.warnings.rules import HOW_TO_LIFT, course_warnings, rule_warnings


@task(tr("Playing the scenario"))
def explain(network: Network, fail: str | Iterable[str], *, stuck: str | Iterable[str] = ()) -> Explanation:
    """What trips, what closes and who waits when some elements fail, one after the other, under the full rule.

    Each of `fail` is an id, or "ID:MODE" with short-circuit, open-circuit, temporary, running-failure or maintenance.
    The switches in `stuck` do not act when called on. `gridrel.draw` shows each step on the diagram.

    >>> import gridrel
    >>> story = gridrel.explain(gridrel.example("city-rp"), "W1", stuck="Q5")
    >>> [(step.time_h, step.opened, step.closed) for step in story.steps]
    [(0.0, ('Q1',), ()), (1.0, ('Q3',), ('Q5',))]
    """
    require_network(network)
    directions = Directions(network)
    wiring = Wiring(network, directions, whole=True)
    named = ([names] if isinstance(names, str) else names for names in (fail, stuck))
    failures, switches = scenario_of(network, wiring, *named)
    teller = _Teller(network, wiring, switches)
    courses = [teller.tell(failures[:count], failure) for count, failure in enumerate(failures)]
    warnings = [
        *network.warnings,
        *rule_warnings(network, StudySettings(), directions),
        *course_warnings(network, wiring),
    ]
    if idle := [name for name in switches if name not in teller.called]:
        warnings.append(
            tr("Nothing calls on {names} in this scenario, so being stuck changes nothing.", names=name_some(idle))
        )
    assumptions = [tr("Each repair takes its mean time."), *teller.notes]
    return Explanation(network, tuple(courses), tuple(switches), tuple(warnings), tuple(assumptions))


class _Teller:
    def __init__(self, network: Network, wiring: Wiring, stuck: list[str]) -> None:
        self._network, self._wiring, self._player = network, wiring, player_of(network, wiring)
        self._stuck = frozenset(wiring.edge_of[name] for name in stuck)
        self._normal = self._last = normal_stage(wiring)
        self._node_of = {load.id: wiring.number[load.bus] for load in network.loads}
        self._waiting: dict[str, LoadOutage] = {}
        self.called: set[str] = set()
        self.notes: dict[str, None] = {}

    def tell(self, earlier: Sequence[NamedFailure], failure: NamedFailure) -> FailureCourse:
        """The course of a failure on the state that earlier ones have left."""
        state, steps, before = self._left_by(earlier), [], self._normal
        if not failure.outage.can_begin(state):
            fault = tr("'{id}' carries no load at that point, so it cannot fail under load", id=failure.element.id)
            raise InputError(Problem(fault, tr("first name the failure that makes it run, or use open-circuit")))
        out = frozenset(self._ids_of(earlier))
        if earlier:
            before = standing_stage(self._player, state, self._last)
            text = tr(
                "{words} still out, and all switching for that done.",
                words=join_words([one.element.id for one in earlier]),
            )
            steps.append(
                self._step(self._normal, before, "before", out, [tr("The network stands with {text}", text=text)])
            )
        play = self._player.play(state, failure.outage, self._stuck)
        spells = self._spells(play)
        ends = self._repairs(earlier, failure, spells)
        stages = [stage for stage in stages_of(self._player, play, before) if stage.time_h < failure.repair_h]
        out |= set(self._ids_of([failure]))
        steps += self._log(failure, play, before, stages, out)
        self._last = stages[-1]
        loads = self._outages(spells, ends, stages, play)
        steps = self._with_repairs(steps, spells, ends, is_alone=not earlier)
        self._note(failure, play, spells)
        at_once = tuple(load for load, own in spells.items() if own[0].end_h == 0 and load not in loads)
        loads = {name: one for name, one in self._waiting.items() if self._node_of[name] in before.dark} | loads
        self._waiting = loads
        return FailureCourse(failure.element.id, failure.mode, tuple(steps), tuple(loads.values()), at_once)

    def _ids_of(self, failures: Sequence[NamedFailure]) -> Iterable[str]:
        return (name for one in failures for name in getattr(one.element, "members", (one.element.id,)))

    def _left_by(self, failures: Sequence[NamedFailure]) -> State:
        state = NORMAL
        for one in failures:
            state = self._player.settled(
                state, one.outage, self._stuck, 0.0 if one.outage.is_temporary else EVENTUALLY
            ).state
        return state

    def _spells(self, play: Play) -> dict[str, Spells]:
        runs = self._player.course_of(play).interruptions
        of_node = {node: spells for start, stop, spells in runs for node in range(start, stop)}
        return {load: of_node[node] for load, node in self._node_of.items() if node in of_node}

    def _repairs(
        self, earlier: Sequence[NamedFailure], failure: NamedFailure, spells: dict[str, Spells]
    ) -> dict[str, list[NamedFailure]]:
        """For each load, the failures whose repair would bring its supply back."""
        ends = {load: [failure] for load in spells}
        for one in earlier:
            state = self._left_by([other for other in earlier if other is not one])
            fewer = self._spells(self._player.play(state, failure.outage, self._stuck))
            for load, own in spells.items():
                if not failure.outage.can_begin(state) or is_shorter(fewer.get(load), own):
                    ends[load].append(one)
        return ends

    def _log(
        self, failure: NamedFailure, play: Play, before: Stage, stages: list[Stage], out: frozenset[str]
    ) -> list[Step]:
        wiring, elements, steps = self._wiring, self._network.elements, []
        remarks = {stages[0].time_h: about_failure(failure)}
        sources = [
            source.id for source in self._network.sources if wiring.number[source.bus] in play.given.trip.freed_h
        ]
        remarks[stages[0].time_h] += [
            tr("{name} trips: no switch keeps the fault from it.", name=name)
            for name in sources
            if failure.outage.faulted and not failure.outage.is_planned
        ]
        for switch, time_h in self._missed_calls(failure, play, before):
            self.called.add(name := wiring.ids[switch])
            at_h = max([stages[0].time_h, *(stage.time_h for stage in stages if stage.time_h <= time_h)])
            remarks.setdefault(at_h, []).append(tr("{name} is called on, but is stuck.", name=name))
        for stage in stages:
            why = remarks.pop(stage.time_h, [])
            why += [about_act(elements[wiring.ids[e]], act, is_stuck=e in self._stuck) for e, act in stage.acts.items()]
            phase: Phase = "trip" if stage.time_h == TRIP else "later" if stage.time_h else "automatic"
            loadings = {}
            if isinstance(planner := self._player.ratings, Planner) and stage.time_h != TRIP:
                loadings = loadings_at(planner, play, stage.time_h)
                why += [about_loadings(loadings)] * bool(loadings) + about_limits(play, stage.time_h)
            steps.append(replace(self._step(before, stage, phase, out, why), loadings=loadings))
            before = stage
        return steps

    def _missed_calls(self, failure: NamedFailure, play: Play, before: Stage) -> Iterable[tuple[int, float]]:
        """Each stuck switch that would have moved if it worked, and when."""
        for switch in sorted(self._stuck) if not failure.outage.is_planned else ():
            working = self._player.play(play.given.state, failure.outage, self._stuck - {switch})
            times_h = [stage.time_h for stage in stages_of(self._player, working, before) if switch in stage.acts]
            if times_h and times_h[0] < failure.repair_h:
                yield switch, times_h[0]

    def _step(self, before: Stage, stage: Stage, phase: Phase, out: frozenset[str], why: list[str]) -> Step:
        ids, names = self._wiring.ids, self._wiring.names
        after = Snapshot(
            frozenset(ids[edge] for edge in stage.open),
            frozenset(names[node] for node in stage.dark),
            frozenset(names[node] for node in stage.area),
            {names[node]: ids[edge] for node, edge in stage.backed_by.items()},
            out,
        )
        return Step(
            max(stage.time_h, 0.0),
            tuple(ids[edge] for edge in sorted(stage.open - before.open)),
            tuple(ids[edge] for edge in sorted(before.open - stage.open)),
            tuple(load for load, node in self._node_of.items() if node in stage.dark and node not in before.dark),
            tuple(load for load, node in self._node_of.items() if node in before.dark and node not in stage.dark),
            tuple(why),
            phase,
            after,
        )

    def _outages(
        self, spells: dict[str, Spells], ends: dict[str, list[NamedFailure]], stages: list[Stage], play: Play
    ) -> dict[str, LoadOutage]:
        loads, limit_h = {}, self._network.momentary_limit_h
        for load, own in spells.items():
            repair_h = _first_repair_h(ends[load])
            if not (dark := [spell for spell in own if spell.start_h < min(spell.end_h, repair_h)]):
                continue
            hours = sum(min(spell.end_h, repair_h) - spell.start_h for spell in dark)
            is_switched = dark[-1].end_h < repair_h
            limit = limit_of(play, self._node_of[load])
            why = self._wait(load, dark[-1].end_h if is_switched else None, ends[load], stages)
            if limit and not is_switched:
                names = join_some([one.element.id for one in ends[load]], 8, "or")
                why = tr(
                    "It waits for the repair of {names}: the limit of {name} leaves no room for it.",
                    names=names,
                    name=limit,
                )
            is_momentary = is_switched and all(spell.is_momentary(limit_h) for spell in dark)
            loads[load] = LoadOutage(load, finite(hours), is_momentary, why, limit)
        return loads

    def _wait(self, load: str, switched_h: float | None, ends: list[NamedFailure], stages: list[Stage]) -> str:
        if switched_h is not None:
            acts = next((stage.acts for stage in stages if stage.time_h == switched_h), {})
            starts = [self._wiring.ids[edge] for edge, act in acts.items() if act is Act.STARTS]
            if starts and all(act in (Act.STARTS, Act.TRANSFERS, Act.MAKES_WAY) for act in acts.values()):
                return tr("It waits for {words} to start.", words=join_words(starts))
            return tr("It waits for switching by hand, at {time}.", time=duration_text(switched_h))
        repair = tr("the repair of {words}", words=join_some([one.element.id for one in ends], 8, "or"))
        if self._node_of[load] in stages[-1].area:
            return tr("It waits for {repair}: no switch parts it from what is out by then.", repair=repair)
        return tr("It waits for {repair}: no other way of supply is ready by then.", repair=repair)

    def _with_repairs(
        self, steps: list[Step], spells: dict[str, Spells], ends: dict[str, list[NamedFailure]], *, is_alone: bool
    ) -> list[Step]:
        """A repair is a step if some load waits for it."""
        waiting = grouped(
            (tuple(ends[load]), load)
            for load, own in spells.items()
            if any(spell.start_h < _first_repair_h(ends[load]) <= spell.end_h for spell in own)
        )
        last, normal = steps[-1], self._step(self._last, self._normal, "repair", frozenset(), [])
        for failures, loads in waiting.items():
            if (hours := _first_repair_h(failures)) == NEVER:
                continue
            names = join_words([one.element.id for one in failures], "or")
            if is_alone:
                why = tr("{names} is back in service, and the network is returned to its normal state.", names=names)
                steps.append(replace(normal, time_h=hours, why=(why,)))
                continue
            why = tr("{names} is back in service", names=names) + tr(": this is the mean time to the first repair") * (
                len(failures) > 1
            )
            steps = [
                replace(step, restored=tuple(one for one in step.restored if one not in loads))
                if step.time_h >= hours
                else step
                for step in steps
            ]
            steps.append(
                replace(
                    last,
                    time_h=hours,
                    opened=(),
                    closed=(),
                    interrupted=(),
                    restored=tuple(loads),
                    why=(compose("{}.", why),),
                    phase="repair",
                    loadings={},
                    after=None,
                )
            )
        return sorted(steps, key=lambda step: step.time_h)

    def _note(self, failure: NamedFailure, play: Play, spells: dict[str, Spells]) -> None:
        name, notes = failure.element.id, []
        if held := [self._wiring.ids[edge] for edge in dict.fromkeys(play.epochs[0].mains.held_back())]:
            notes.append(
                tr(
                    "Supply is not fed backwards through {names}, or only after switching by hand. {how_to_lift}",
                    names=name_some(held),
                    how_to_lift=HOW_TO_LIFT,
                )
            )
        if failure.repair_h == NEVER and any(own[-1].end_h == NEVER for own in spells.values()):
            notes.append(
                tr(
                    "'{name}' states no time for its repair, so the loads that wait for that have no outage time.",
                    name=name,
                )
            )
        if late := [load for load, own in spells.items() if failure.repair_h <= own[-1].start_h]:
            hours = min(spells[load][-1].start_h for load in late)
            notes.append(
                tr(
                    "After {time}, more than the mean repair, the supply of {names} runs out.",
                    time=duration_text(hours),
                    names=name_some(late),
                )
            )
        if not all(epoch.mains.plan.is_best for epoch in play.epochs):
            notes.append(
                tr("The search for a plan was cut short. The plan overloads nothing, but a better one may exist.")
            )
        if (level := levels_of(self._network)[0]).id:
            notes.append(tr("The loads are at their highest level, '{id}'.", id=level.id))
        self.notes |= dict.fromkeys(notes)


def _first_repair_h(failures: Iterable[NamedFailure]) -> float:
    times_h = [one.repair_h for one in failures if one.repair_h < NEVER]
    return times_h[0] if len(times_h) == 1 else 1 / sum(1 / hours for hours in times_h) if times_h else NEVER
