"""A calibration as tables."""

from collections.abc import Sequence

from gridrel.language import compose, joined, numeral, term, tr
from gridrel.report.estimates.uncertainty import span
from gridrel.report.tables.table import Table
from gridrel.results.digits import NO_FIGURE, figure
from gridrel.results.estimates.calibration import Calibration, Feeder, Update
from gridrel.results.estimates.uncertainty import Interval


def describe_calibration(found: Calibration) -> str:
    where = {"log": found.log, "first": found.first_day, "last": found.last_day}
    return tr("Log: {log}, {first} to {last}. Events used: {count}.", count=found.events, **where)


def calibration_tables(found: Calibration, most: int) -> list[Table]:
    tables = [_rates(found), _times(found.times), _system(found), _feeders(found), _unmatched(found)]
    return [_shortened(table, most) for table in tables if table.rows]


def _shortened(table: Table, most: int) -> Table:
    note = tr("Shown: {shown} of {count} rows; --format json has all.", shown=most, count=len(table.rows))
    return table._replace(rows=table.rows[:most], notes=[*table.notes, *[note] * (len(table.rows) > most)])


def _count(value: float) -> str:
    return numeral(f"{value:.1f}".removesuffix(".0"))


def _change(update: Update) -> list[str]:
    return [figure(update.before, 3), figure(update.after, 3), span(Interval(update.low, update.high))]


def _rates(found: Calibration) -> Table:
    rows = [
        [one.id, term(one.attribute), _count(one.failures), figure(one.exposure, 3), *_change(one)]
        for leading in (*found.types.values(), *found.elements.values())
        for one in (leading, *leading.other_rates)
    ]
    header = tr("Type"), tr("Rate"), tr("Failures"), tr("Exposure"), tr("Before"), tr("After"), "5 % … 95 %"
    note = tr("Exposure: the years, or km-years, in which a failure would have reached the log.")
    return Table(tr("Rates, a year"), header, rows, [note], (0, 1))


def _times(times: Sequence[Update]) -> Table:
    rows = [[one.id or term("network"), term(one.attribute), _count(one.failures), *_change(one)] for one in times]
    header = tr("Type"), tr("Time"), tr("Events"), tr("Before"), tr("After"), "5 % … 95 %"
    return Table(tr("Times, h"), header, rows, (), (0, 1))


def _system(found: Calibration) -> Table:
    labels = {
        "saifi": tr("SAIFI, 1/yr"),
        "saidi_h": tr("SAIDI, h/yr"),
        "caidi_h": tr("CAIDI, h"),
        "eens_mwh_per_yr": tr("EENS, MWh/yr"),
        "maifi": tr("MAIFI, 1/yr"),
    }
    rows = [
        [label, *(figure(value, 3) for value in values)]
        for index, label in labels.items()
        if any(values := [getattr(system, index) for system in (found.before, found.after, found.observed)])
    ]
    return Table(tr("The whole system"), (tr("Index"), tr("Before"), tr("After"), tr("Observed")), rows)


def _feeders(found: Calibration) -> Table:
    rows = [
        [
            *(feeder.id, _count(feeder.expected_events), str(feeder.events)),
            *(
                figure(getattr(side, index), 3)
                for index in ("saifi", "saidi_h")
                for side in (feeder.after, feeder.observed)
            ),
            _verdict(feeder),
        ]
        for feeder in sorted(found.feeders.values(), key=lambda feeder: not feeder.disagrees)
    ]
    seen = tr("Observed")
    header = tr("Feeder"), tr("Events"), seen, "SAIFI", seen, "SAIDI", seen, tr("Beyond chance")
    return Table(tr("Feeders: the calibrated network beside the log"), header, rows, (), (0, 7))


def _verdict(feeder: Feeder) -> str:
    names = {"events": tr("events"), "saifi": "SAIFI", "saidi_h": "SAIDI"}
    signs = (compose("{} {}", names[index], "↑" if word == "more" else "↓") for index, word in feeder.disagrees.items())
    return joined(", ", signs) or NO_FIGURE


def _unmatched(found: Calibration) -> Table:
    rows = [[one.name, one.column, str(one.rows), one.nearest or ""] for one in found.unmatched]
    header = tr("Name"), tr("Column"), tr("Rows"), tr("Nearest id")
    return Table(tr("Names in the log that match nothing"), header, rows, (), (0, 1, 3))
