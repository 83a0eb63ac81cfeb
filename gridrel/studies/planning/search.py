"""Search the groups, in rounds that the knapsack steers.

A part with few enough sets has every one of them tried, and that is a proof. Otherwise each round joins the groups'
frontiers, and tries the sets next to those that the best plan takes, until none of them is better (a local search by
exchanges). So the work goes to the groups that get the money. What work is left goes to wider exchanges, and to the
rest of the curve.

Work is counted and never timed, and rounds are fixed before they are shared out, so the answer is the same on every
machine and for any number of workers.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from gridrel.formats.rating_factors import RatingOptions
from gridrel.language import tr
from gridrel.model.network import Network, has_limits
from gridrel.model.progress import task
from gridrel.results.planning.goal import Goal
from gridrel.results.result import Result
from gridrel.results.settings import StudySettings
from gridrel.studies.planning.candidates import Candidate
from gridrel.studies.planning.exchanges import Group
from gridrel.studies.planning.groups import Grouping, Part
from gridrel.studies.planning.knapsack import ROUNDING, Frontier, within
from gridrel.studies.planning.scoring import Choice, Score, Trial, normal_strains, solved
from gridrel.studies.prepared.feeders import Feeders
from gridrel.studies.prepared.study import SMALL
from gridrel.studies.prepared.window import settings_for_windows

Run = Callable[[Iterable[tuple[Trial, Sequence[Choice]]]], Iterator[list[Score | None]]]

# In plays, of which a core does about 5,000 a second.
AT_ONCE, PROOF, SPARE, _JOB = 5_000, 400_000, 40_000, 1_500
"""Up to so much work the whole network is one part; is spent on proofs; on wider exchanges; is sent to one worker."""
_BASIC = StudySettings(overlap=2, rule="basic")
_TRACE = 1e-3
"""To come so much closer to a limit that stays broken is not worth paying for."""
_WORTH_SCREENING, _AGREEMENT = 3, 0.02


class Search:
    """Call `run`, and then `best_that_fits`, which gives the best plan so far even if that was interrupted."""

    def __init__(
        self,
        network: Network,
        ratings: RatingOptions,
        before: Result,
        work: float,
        layout: Feeders,
        candidates: Sequence[Candidate],
        goal: Goal,
    ) -> None:
        self._ratings = ratings
        self._before, self._work, self._candidates, self._goal = before, work, candidates, goal
        self._grouping, self._is_small = Grouping(network, layout, candidates), len(network.declarations) <= SMALL
        self._in_windows = settings_for_windows(network, before.settings)
        self._customers = sum(load.customers for load in network.loads)
        ties = {edge.id for edge in network.edges if vars(edge).get("normally_open")}
        self._at_ties = [
            n for n, one in enumerate(candidates) if one.edit.added or (one.element in ties and not one.opens)
        ]
        self._noise = ROUNDING * goal.index_of(before.system)
        self.groups: list[Group] = []
        self._unproved: list[tuple[Group, list[Group]]] = []
        """Each part that is searched by exchanges, with the groups that stand for it."""
        self._proof_left, self._is_finished = float(PROOF), False
        self.tried = 0

    def run(self, run: Run) -> None:
        """Search to the end."""
        self._run = run
        proofs = self._divide()
        self._explore()
        self._prove(proofs)
        self._prove_by_cost()
        self._is_finished = True

    def best_that_fits(self) -> tuple[list[Choice], bool]:
        """As `best`. Groups that each fit may overload what they share: then the one that gains least gives way."""
        choices, is_proved = self.best()
        if sum(map(bool, choices)) < 2 or self._before.settings.is_basic:
            return choices, is_proved
        whole = self._trial(self._grouping.whole())

        def strain(but: int = -1) -> float:
            taken = tuple(number for n, choice in enumerate(choices) if n != but for number in choice)
            return whole.added_strain(whole.network(taken))

        while together := strain():
            taking = sorted((one.gain(choices[n]), n) for n, one in enumerate(self.groups) if choices[n])
            least = next((n for _, n in taking if strain(but=n) < together), taking[0][1])
            self.groups[least].scores[choices[least]] = None
            choices, is_proved = self.best()[0], False
        return choices, is_proved

    def best(self) -> tuple[list[Choice], bool]:
        """The set that it takes of each group, and whether that is proved."""
        goal, options = self._goal, [group.options() for group in self.groups]
        if goal.meet_limits:
            least = [min(score.excess for *_, score in own) for own in options]
            closest = [
                [one for one in own if one[2].excess <= (most and most + _TRACE)]
                for own, most in zip(options, least, strict=True)
            ]
            frontier = Frontier(
                [[(cost, score.value) for _, cost, score in own] for own in closest], goal.most_cost, self._noise
            )
            if frontier.points:
                options, point = closest, 0
            else:  # the budget is too small for them
                points = [[(cost, score.excess) for _, cost, score in own] for own in options]
                frontier = Frontier(points, goal.most_cost, 0.0)
                return self._taken(options, frontier, len(frontier.points) - 1)
        else:
            frontier = self.frontier()
            point = len(frontier.points) - 1
        if goal.annuity:
            totals = [goal.total(*one) for one in frontier.points]
            point = totals.index(min(totals))
        return self._taken(options, frontier, point)

    def _taken(
        self, options: list[list[tuple[Choice, float, Score]]], frontier: Frontier, point: int
    ) -> tuple[list[Choice], bool]:
        choices = [own[number][0] for own, number in zip(options, frontier.options(point), strict=True)]
        return choices, self._is_finished and not frontier.is_thinned and all(one.is_complete for one in self.groups)

    def frontier(self) -> Frontier:
        """Cost against the change in the index."""
        points = [[(cost, score.value - one.base.value) for _, cost, score in one.options()] for one in self.groups]
        return Frontier(points, self._goal.most_cost, self._noise)

    def gains(self, choices: Sequence[Choice], run: Run) -> dict[int, float | None]:
        """For each candidate of a plan, how much higher the index would be without it. None if the rest needs it."""
        self._run, groups = run, [one.true or one for one in self.groups]
        fewer = [{n: tuple(other for other in choice if other != n) for n in choice} for choice in choices]
        wanted = [(g, g.untried([c, *less.values()])) for g, c, less in zip(groups, choices, fewer, strict=True) if c]
        self._try(wanted, tr("Weighing the chosen measures"))
        return {
            number: without.value - having.value
            if (without := group.scores[rest]) and (having := group.scores[choice])
            else None
            for group, choice, less in zip(groups, choices, fewer, strict=True)
            for number, rest in less.items()
        }

    def _divide(self) -> list[tuple[Group, list[Choice]]]:
        """Make the groups. Returns those that are to be tried whole, with their sets."""
        whole = self._group(self._grouping.whole(), Score(0.0, 0.0, self._work))
        is_quick = whole.every_set(self._goal.most_cost, int(AT_ONCE / self._work)) is not None
        parts = sorted(
            [self._grouping.whole()] if is_quick else self._grouping.parts(), key=lambda part: len(part.members)
        )
        proofs = []
        with task(tr("Dividing the network"), len(self._candidates)) as advance:
            for part in parts:
                group = self._group(part)
                if (sets := self._affordable(group, self._goal.most_cost)) is not None:
                    proofs.append((group, sets))
                    self.groups.append(group)
                    advance(len(part.members))
                    continue
                is_whole = self._goal.meet_limits and self._is_small
                pieces = (
                    [part]
                    if is_whole
                    else self._grouping.groups(part, by_overlap=self._goal.meet_limits or self._is_small)
                )
                self._unproved.append((group, []))
                for piece in pieces:
                    self.groups.append(new := self._screened(group if piece is part else self._group(piece)))
                    self._unproved[-1][1].append(new)
                    advance(len(piece.members))
        return proofs

    def _affordable(self, group: Group, most_cost: float) -> list[Choice] | None:
        """Every set of a group, if the work for them is left. It is then set aside."""
        if self._goal.meet_limits and not (group.base.excess or self._goal.annuity):  # it needs nothing
            most_cost = 0.0
        if (sets := group.every_set(most_cost, max(int(self._proof_left / group.base.work), 1))) is not None:
            self._proof_left -= group.base.work * (len(sets) - 1)
        return sets

    def _trial(self, part: Part) -> Trial:
        edits = {number: self._candidates[number].edit for number in part.members}
        lacking = dict.fromkeys(part.buses, (0.0, 0.0))
        settings = self._before.settings if part.is_exact else self._in_windows
        trial = Trial(part.window, edits, settings, self._goal, self._customers, lacking, self._ratings, {})
        if not has_limits(self._before.network):
            return trial
        return trial._replace(strains=normal_strains(trial.network(()), settings))

    def _group(self, part: Part, base: Score | None = None) -> Group:
        trial = self._trial(part)
        lacking = dict(trial.lacking)
        if base is None:
            is_all = len(part.window.declarations) == len(self._before.network.declarations) and not part.window.anchors
            result, work = (self._before, self._work) if is_all else solved(trial.network(()), trial.settings)
            for bus in part.buses & result.buses.keys() if not (part.is_exact or is_all) else ():
                held, seen = self._before.buses[bus], result.buses[bus]
                rate = held.failure_rate_per_yr - seen.failure_rate_per_yr
                lacking[bus] = rate, held.unavailability_h_per_yr - seen.unavailability_h_per_yr
            trial = trial._replace(lacking=lacking)
            base = trial.score_of(result, work)
        return Group(trial, self._candidates, self._at_ties, base)

    def _screened(self, group: Group) -> Group:
        """The group under quicker settings, if those find the same gain from all its candidates together."""
        settings, everything = group.trial.settings, group.everything()
        if self._goal.meet_limits or settings.is_basic or len(group.members) < 4:
            return group
        # The basic rule knows no ratings, and `everything` moves no open point.
        is_plain = not (has_limits(self._before.network) or any(self._candidates[n].opens for n in group.members))
        for quicker in [_BASIC] * is_plain + [replace(settings, overlap=1, in_two_passes=True)]:
            trial = group.trial._replace(settings=quicker)
            if not (base := trial.score(())) or group.base.work < _WORTH_SCREENING * base.work:
                continue
            if everything not in group.scores:
                group.scores[everything] = group.trial.score(everything)
            if (true := group.scores[everything]) and (quick := trial.score(everything)):
                gain = group.base.value - true.value
                if gain > 0 and abs(base.value - quick.value - gain) <= _AGREEMENT * gain + 1e-3 * true.value:
                    return Group(trial, self._candidates, self._at_ties, base, true=group)
        if not within(group.cost(everything), self._goal.most_cost):
            group.scores.pop(everything, None)
        return group

    def _explore(self) -> None:
        """Always the narrowest exchanges that still give something new."""
        spare = float(SPARE)
        is_open = [bool(one.base.excess or not self._goal.meet_limits or self._goal.annuity) for one in self.groups]
        groups = [(n, one) for n, one in enumerate(self.groups) if is_open[n] and self._is_searched(one)]
        if self._goal.meet_limits or self._goal.budget is None:
            self._try([(group, group.untried([group.everything()])) for _, group in groups], tr("Trying measures"))
        while groups:
            choices = self.best()[0]
            for kind in Group.leaps, Group.steps, Group.swaps:
                if wanted := _untried((group, kind(group, choices[n])) for n, group in groups):
                    break
            for kind in Group.steps, Group.doubles, Group.swaps:
                if wanted:
                    break
                starts = ((g, [choices[n]] if kind is Group.doubles else g.frontier()) for n, g in groups)
                for group, new in (
                    _untried((g, (new for one in own for new in kind(g, one))) for g, own in starts)
                    if spare > 0
                    else ()
                ):
                    if group.base.work * len(new) <= spare:
                        spare -= group.base.work * len(new)
                        wanted.append((group, new))
            if not wanted:
                return
            self._try(wanted, tr("Trying measures"))

    def _is_searched(self, group: Group) -> bool:
        return any(group in pieces for _, pieces in self._unproved)

    def _prove(self, proofs: list[tuple[Group, list[Choice]]]) -> None:
        self._try([(group, group.untried(sets)) for group, sets in proofs], tr("Trying every set"))
        for group, _ in proofs:
            group.is_complete = True

    def _prove_by_cost(self) -> None:
        """Where the cheapest plan is sought, a set that costs more than the best found need not be tried."""
        goal = self._goal
        for part, pieces in self._unproved if goal.meet_limits or goal.annuity else ():
            taken = [choice for one, choice in zip(self.groups, self.best()[0], strict=True) if one in pieces]
            choice = tuple(sorted(number for own in taken for number in own))
            score = part.scores.get(choice) or (part.trial.score(choice) if self._is_small else None)
            if score is None or score.excess:
                continue
            if (sets := self._affordable(part, goal.total(part.cost(choice), score.value))) is not None:
                part.scores[choice] = score
                self._prove([(part, sets)])
                self.groups = [*(one for one in self.groups if one not in pieces), part]

    def _try(self, wanted: Sequence[tuple[Group, list[Choice]]], description: str) -> None:
        jobs = [
            (group, choices[start : start + size])
            for group, choices in wanted
            for size in [max(int(_JOB / group.base.work), 1)]
            for start in range(0, len(choices), size)
        ]
        jobs.sort(key=lambda job: len(job[1][0]))  # so that an interrupted search has tried something everywhere
        with task(description, sum(len(choices) for _, choices in jobs)) as advance:
            for (group, choices), scores in zip(jobs, self._run((one.trial, sets) for one, sets in jobs), strict=True):
                group.scores.update(zip(choices, scores, strict=True))
                self.tried += len(choices)
                advance(len(choices))


def _untried(offers: Iterable[tuple[Group, Iterable[Iterable[int]]]]) -> list[tuple[Group, list[Choice]]]:
    return [(group, new) for group, choices in offers if (new := group.untried(choices))]
