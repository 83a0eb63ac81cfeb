"""The updates in the units of the file, and the note that each gets there."""

from collections.abc import Iterator
from math import fsum

from gridrel.formats.logs.log import Period
from gridrel.language import compose, joined, term, tr, translated
from gridrel.methods.calibration.learning import Learning
from gridrel.methods.calibration.rewriting import NETWORK, SWITCHING, scaled
from gridrel.methods.calibration.unknowns import ALL_RATE_FIELDS, Owner, Unknown
from gridrel.methods.calibration.updates import Factor
from gridrel.model.elements import Type
from gridrel.model.failures import Failure
from gridrel.model.network import settings_of
from gridrel.model.problems import printable
from gridrel.model.selection import grouped
from gridrel.results.estimates.calibration import RateUpdate, Update


class Figures:
    """Where the elements of a type state their own values, the figure of the type is their mean."""

    def __init__(self, learning: Learning, log: str, period: Period) -> None:
        self._learning, self._log, self._period = learning, log, period
        unknowns, updates = learning.unknowns, learning.updates
        in_order = sorted(updates.rates.items(), key=lambda item: ALL_RATE_FIELDS.index(item[0].fields[0]))
        self._rates = grouped(
            (rate.owner, self._update(rate, unknowns.rates[rate], factor, updates.expected[rate]))
            for rate, factor in in_order
        )
        self._times = grouped(
            (time.owner, self._update(time, unknowns.times[time], factor)) for time, factor in updates.times.items()
        )

    def _update(
        self, unknown: Unknown, failures: list[Failure], factor: Factor, expected: float | None = None
    ) -> Update:
        values = [vars(failure.element) for failure in failures]
        field = next(field for field in unknown.fields if any(one.get(field) for one in values))
        sizes = [one.get("length_km", 0.0) if "per_km" in field else 1.0 for one in values]
        before = fsum(one.get(field, 0.0) * size for one, size in zip(values, sizes, strict=True)) / (fsum(sizes) or 1)
        before = float(f"{before:.12g}") or float(max(one.get(field, 0.0) for one in values))
        return _in_units(unknown.owner.id, field, before, factor, None if expected is None else expected / before)

    def rates(self, *, of_types: bool) -> dict[str, RateUpdate]:
        """Of the types, or of the elements that have their own."""
        changes = self._learning.rewriting.changes
        order = {name: n for n, name in enumerate(self._learning.network.types)} if of_types else {}
        return {
            owner.id: RateUpdate(**vars(first), error_factor=changes[owner]["error_factor"], other_rates=others)
            for owner, (first, *others) in sorted(self._rates.items(), key=lambda i: order.get(i[0].id, len(order)))
            if owner.is_type == of_types
        }

    def times(self) -> list[Update]:
        """Only those of which the log says something. The network's own switching time has no id."""
        switching = self._learning.updates.switching
        stated = [(owner.id, hours) for owner, hours in self._learning.rewriting.switches.items()]
        repairs = [update for some in self._times.values() for update in some]
        return repairs + [_in_units(name, SWITCHING, hours, switching[hours]) for name, hours in stated]

    def note_of(self, owner: Owner) -> str | None:
        """For its `data-source`. It keeps the old figures and their source, and is just that if the log is silent."""
        network = self._learning.network
        stated = network.types.get(owner.id) if owner.is_type else network.elements[owner.id]
        old: str | None = vars(settings_of(network) if owner == NETWORK else stated or Type()).get("data_source")
        is_unseen = owner in self._rates and not any(update.exposure for update in self._rates[owner])
        if is_unseen and owner not in self._times and owner not in self._learning.rewriting.switches:
            return old
        where = {"log": self._log, "first": self._period.first, "last": self._period.last}
        if not (evidence := list(self._evidence(owner))):
            evidence = [tr("scaled with the others of its type")]
        note = tr("Calibrated on {log}, {first} to {last}: {evidence}.", evidence=joined("; ", evidence), **where)
        if old:
            note = compose("{} {}", note, tr("Before that: {source}", source=old))
        return printable(translated(note))

    def _evidence(self, owner: Owner) -> Iterator[str]:
        updates = [*self._rates.get(owner, ()), *self._times.get(owner, ())]
        if hours := self._learning.rewriting.switches.get(owner):
            updates.append(_in_units(owner.id, SWITCHING, hours, self._learning.updates.switching[hours]))
        for update in updates:
            values = {"attribute": term(update.attribute), "before": update.before, "count": round(update.failures, 1)}
            if update.exposure == 0:
                yield tr("{attribute} kept, as the log cannot show it", **values)
            else:
                yield tr("{attribute} was {before:.4g}, events: {count:g}", **values)


def _in_units(name: str, field: str, before: float, factor: Factor, exposure: float | None = None) -> Update:
    ends = before * factor.low, before * factor.high
    return Update(name, Type.attributes[field].label, factor.events, exposure, before, scaled(before, factor), *ends)
