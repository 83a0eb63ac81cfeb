"""The rule of the simulation with no short cut: one queue of moments, and the whole graph searched at each.

It takes a history of outages as given, and nothing from gridrel's simulation. Keep it plain rather than quick.
"""

import math
from collections import namedtuple
from dataclasses import dataclass
from functools import cache

from gridrel.model.elements import Edge, Load, Source, Switch
from tests.twins.naive import MAINTENANCE, OPEN, Rule, is_automatic, is_normally_open, search, waits_for_reclosing

FIRST_TRIP = -math.inf
# `failed`, `opened` and `closed` hold ids of elements, and `lost` those of loads.
State = namedtuple("State", "failed opened closed lost", defaults=[frozenset()] * 4)


@dataclass(eq=False)
class Event:
    failure: tuple
    start: float
    duration: float
    stuck: frozenset


class Simulation:
    def __init__(self, network):
        self.rule, self.loads = Rule(network), network.loads
        self.ties = [edge for edge in network.edges if is_normally_open(edge)]
        self.out, self.held, self.rows = [], {}, []
        self.supplied = cache(self.supplied)

    def delay(self, switch, event):
        return 0.0 if is_automatic(switch) and switch.id not in event.stuck else self.rule.switching_time[switch.id]

    def has_passed(self, delay, event, now):
        return event.failure.mode == MAINTENANCE or event.start + delay <= now

    def opens(self, edge, event, now):
        if not isinstance(edge, Switch):
            return False
        spared = event.failure.temporary and waits_for_reclosing(edge)
        if now == FIRST_TRIP:
            return is_automatic(edge) and edge.tag != "disconnector" and not spared
        return self.has_passed(self.rule.switching_time[edge.id] if spared else self.delay(edge, event), event, now)

    def supplied(self, failed, closed):
        return self.rule.supplied(failed, lambda edge: not is_normally_open(edge) or edge.id in closed)

    def after(self, before, event, now):
        def is_closed(edge):
            return edge.id not in before.opened and (not is_normally_open(edge) or edge.id in before.closed)

        def spread(node):
            steps = self.rule.touching[node]
            return [other for edge, other in steps if is_closed(edge) and not self.opens(edge, event, now)]

        alone, starts = set(), []
        for element in self.rule.members(event.failure):
            withdrawn = getattr(element, "withdrawable", False) and self.has_passed(
                self.rule.switching_time[element.id], event, now
            )
            if event.failure.mode == OPEN or isinstance(element, Source) or withdrawn:
                alone.add(element.id)
            elif isinstance(element, Edge):
                starts += [element.from_bus, element.to_bus]
            else:
                starts.append(element.bus if isinstance(element, Load) else element.id)
        area = search(starts, spread)
        around = [edge for node in area for edge, _ in self.rule.touching[node]]
        opened = before.opened | alone | {e.id for e in around if is_closed(e) and self.opens(e, event, now)}
        failed = before.failed | alone | area
        closed = before.closed | self.ties_to_close(before, failed, event, now)
        live = self.supplied(failed, closed)
        return State(failed, opened, closed, frozenset(load.id for load in self.loads if load.bus not in live))

    def ties_to_close(self, before, failed, event, now):
        """Close the quickest tie that brings supply further, until none does. Keep those that serve a load."""
        ties = [tie for tie in self.ties if self.has_passed(self.delay(tie, event), event, now)]
        ties.sort(key=lambda tie: self.delay(tie, event))
        closed, live, steps = before.closed, self.supplied(failed, before.closed), []
        while tie := next((tie for tie in ties if self.supplied(failed, closed | {tie.id}) != live), None):
            closed |= {tie.id}
            gained = self.supplied(failed, closed) - live
            steps.append((tie, gained))
            live |= gained
        kept, wanted = set(), {load.bus for load in self.loads if load.id not in before.lost}
        for tie, gained in reversed(steps):
            if gained & wanted:
                kept.add(tie.id)
                wanted |= {tie.from_bus, tie.to_bus}
        return kept

    def state(self, events, now):
        state = State()
        for event in events:
            state = self.after(state, event, now)
        return state

    def planned(self):
        return {load for e in self.out if e.failure.mode == MAINTENANCE for load in self.state([e], 0).lost}

    def dark(self, now):
        return self.state(self.out, now).lost | {load for load, until in self.held.items() if until > now}

    def switching_moments(self, now):
        failures = [event for event in self.out if event.failure.mode != MAINTENANCE]
        return sorted(event.start + t for event in failures for t in self.rule.times if event.start + t > now)

    def is_out(self, event):
        return any(other.failure.id == event.failure.id for other in self.out)

    def fail(self, event, now):
        already = self.dark(now) | self.planned()
        tripped = self.after(self.state(self.out, now), event, FIRST_TRIP).lost
        if event.failure.repair_time:
            self.out.append(event)
        lost = self.state(self.out, now).lost
        self.rows += [(load, "momentary", now, 0.0) for load in tripped - lost - already]
        for load in lost - already:
            switched = next((t for t in self.switching_moments(now) if load not in self.state(self.out, t).lost), None)
            if switched is not None:
                others = {e: [other for other in self.out if other is not e] for e in self.out}
                repairs = [e for e in self.out if load not in self.state(others[e], now).lost]
                first_repair = 1 / sum(1 / e.failure.repair_time for e in repairs)
                is_quicker = switched - now < first_repair * (1 - 1e-6)
                self.held[load] = switched if is_quicker else min(e.start + e.duration for e in repairs)

    def must_wait(self, work, now):
        alone = self.state([work], now).lost
        costs_more = any(
            self.state([*self.out, work], t).lost - self.state(self.out, t).lost - alone for t in (now, math.inf)
        )
        return self.is_out(work) or alone & (self.dark(now) | self.planned()) or costs_more

    def play(self, events):
        """[(load id, sort, start, duration)]."""
        due, waiting, since, was_planned, now = list(events), [], {}, set(), -math.inf
        while True:
            moments = [*(e.start for e in due[:1]), *(e.start + e.duration for e in self.out)]
            moments += [*self.switching_moments(now), *(until for until in self.held.values() if until > now)]
            if not moments:
                return self.rows
            now = min(moments)
            self.out = [event for event in self.out if event.start + event.duration > now]
            if due and due[0].start == now:
                event = due.pop(0)
                if event.failure.mode == MAINTENANCE:
                    waiting.append(event)
                elif not self.is_out(event):
                    self.fail(event, now)
            for work in list(waiting):
                # An element's jobs are done in the order in which they fell due.
                is_next = work is next(other for other in waiting if other.failure.id == work.failure.id)
                if is_next and not self.must_wait(work, now):
                    waiting.remove(work)
                    self.out.append(Event(work.failure, now, work.duration, work.stuck))
                    self.rows += [(load, "planned", now, work.duration) for load in self.state([work], now).lost]
            planned = self.planned()
            forced = self.dark(now) - planned
            for load in since.keys() - forced:
                sort, start = since.pop(load)
                self.rows.append((load, sort, start, now - start))
            for load in forced - since.keys():
                since[load] = "prolonged" if load in was_planned else "forced", now
            was_planned = planned
