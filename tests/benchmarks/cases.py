"""What is measured, against what, and the most that the ratio should be."""

import os
from functools import partial
from typing import NamedTuple

from tests.benchmarks import shapes

FILES = {
    "city-10k.xml": partial(shapes.city, 10_000),
    "city-10k-own-times.xml": partial(shapes.city, 10_000, own_times=True),
    "city-10k-categories.xml": partial(shapes.city, 10_000, categories=True),
    "city-10k-uncertain.xml": partial(shapes.city, 10_000, uncertain=True),
    "remote.xml": lambda: (
        '<measures><change id="remote" each-of-type="by-hand" cost="1" switching-time="0.05"/></measures>'
    ),
    "city.xml": partial(shapes.city, 100_000),
    "city-300.xml": partial(shapes.city, 300),
    "city-10k-maintained.xml": partial(shapes.city, 10_000, maintenance=True),
    "district-unmaintained.xml": partial(shapes.without_maintenance, "networks/city-district.xml"),
    "city-10k-rated.xml": partial(shapes.rated_city, 10_000),
    "city-1m.xml": partial(shapes.city, 1_000_000),
    "radial.xml": partial(shapes.radial, 100_000),
    "log.csv": partial(shapes.outage_log, 1_000_000),
    "radial.dss": partial(shapes.radial_in_opendss, 100_000),
    **{f"feeder-{n}.xml": partial(shapes.feeder, n) for n in (12_500, 50_000)},
    **{f"star-{n}.xml": partial(shapes.star, n) for n in (1_250, 5_000)},
    **{f"ring-{n}.xml": partial(shapes.ring, n) for n in (5_000, 20_000)},
    **{f"ladder-{n}.xml": partial(shapes.ladder, n) for n in (100, 400, 1_600)},
    **{f"mesh-{n}.xml": partial(shapes.mesh, n) for n in (30, 50, 100)},
}


class Case(NamedTuple):
    """A command starts with `gridrel`, or with a function in `programs.py`. ` & ` joins some that run at once."""

    name: str
    command: str
    yardstick: str
    most_time: float | None = None
    most_memory: float | None = None
    needs: str = ""
    """The peer's module."""
    same: tuple[str, ...] = ()
    """The figures that both must give."""
    check: str = ""
    """The command that gives those figures, if the timed one does not."""
    core_only: bool = False


BASIC, FULL, PARSE = "gridrel analyze city.xml --rule basic", "gridrel analyze city.xml", "parse city.xml"
SMALL, RATED = "gridrel analyze city-10k.xml", "gridrel analyze city-10k-rated.xml"
OBERRHEIN = f"gridrel analyze {os.environ.get('GRIDREL_DATA')}/mv_oberrhein.json"
UNCERTAIN = "gridrel analyze city-10k-uncertain.xml"
RBTS = "networks/rbts-bus2.xml"
SIMULATED = "gridrel simulate {} --years {} --seed 1".format

CASES = [
    Case("city, basic rule", BASIC, PARSE, 12),
    Case("city, full rule", FULL, PARSE, 30),
    Case("city, two workers", f"{FULL} --workers 2", FULL),
    Case("city, exact", f"{BASIC} --method exact", PARSE, 40),
    Case("district, full rule", "gridrel analyze city-300.xml", "gridrel analyze city-300.xml --rule basic", 2),
    Case(
        *("radial, OpenDSS", "gridrel analyze radial.xml", "opendss radial.dss", 0.7),
        needs="opendssdirect",
        same=("saifi", "saidi_h"),
        check="gridrel analyze radial.xml --top 1 --format json",
    ),
    Case("size, 10,000 to 100,000", BASIC, f"{SMALL} --rule basic", 15, 12),
    Case("size, 100,000 to a million", "gridrel analyze city-1m.xml --rule basic", BASIC, 12),
    Case("own switching times", "gridrel analyze city-10k-own-times.xml", SMALL, 5),
    Case("maintenance", "gridrel analyze city-10k-maintained.xml", SMALL, 2),
    Case("categories", "gridrel analyze city-10k-categories.xml", SMALL, 2),
    Case("cutsets", "gridrel cutsets city-10k.xml --bus {last load}", SMALL, 2),
    Case("importance", "gridrel importance city-10k.xml", SMALL, 2),
    Case("ratings, city", RATED, f"{RATED} --ignore-ratings", 10),
    Case("ratings, two workers", f"{RATED} --workers 2", RATED),
    *[Case("ratings, mv_oberrhein", OBERRHEIN, f"{OBERRHEIN} --ignore-ratings", 3)] * ("GRIDREL_DATA" in os.environ),
    Case("uncertainty", f"{UNCERTAIN} --uncertainty", UNCERTAIN, 5),
    Case("uncertainty, basic rule", f"{UNCERTAIN} --rule basic --uncertainty", f"{UNCERTAIN} --rule basic", 5),
    Case("quick XML reader", "load city.xml quick", "load city.xml careful", 0.8, core_only=True),
    Case("start-up", f"gridrel analyze {RBTS}", "imports", 1.5),
    *(
        Case(f"exact, {name}", f"exact {size}", f"repyability {size}", 1, None, "repyability", ("q",), core_only=True)
        for name, size in (("ladder", "2 200"), ("grid", "8 8"))
    ),
    # Four times the size, so quadratic growth would show as 16.
    *(
        Case(
            f"shape, {shape}",
            f"gridrel analyze {shape}-{large}.xml --rule basic",
            f"gridrel analyze {shape}-{small}.xml --rule basic",
            None,
            6,
        )
        for shape, small, large in (
            ("feeder", 12500, 50000),
            ("star", 1250, 5000),
            ("ring", 5000, 20000),
            ("mesh", 50, 100),
        )
    ),
    *(
        Case(f"ladder, {rule} rule, {4 * n}", *(f"gridrel analyze ladder-{k}.xml --rule {rule}" for k in (4 * n, n)), 8)
        for n in (100, 400)
        for rule in ("basic", "full")
    ),
    Case(
        "shape, cutsets of the mesh",
        "gridrel cutsets mesh-100.xml --rule basic --bus {last load}",
        "gridrel analyze mesh-100.xml --rule basic",
        2,
    ),
    *(
        Case(f"full rule, {name}", f"gridrel analyze {name}.xml", f"gridrel analyze {name}.xml --rule basic")
        for name in ("feeder-12500", "star-1250", "ring-5000", "mesh-30")
    ),
    Case("history, a million rows", "gridrel history log.csv --customers 1000000 --by month", "csv_module log.csv", 5),
    Case("plan, a what-if", "what_if city-10k.xml", "analysis city-10k.xml", 1 / 50, core_only=True),
    Case("plan, 50 switches", "gridrel plan city-10k.xml remote.xml --budget 50", "gridrel analyze city-10k.xml", 30),
    Case("simulation, a million years", SIMULATED(RBTS, 1_000_000), f"gridrel analyze {RBTS}"),
    Case("simulation, city", SIMULATED("city-10k.xml", 1000), SMALL),
    *(
        Case(f"simulation, maintenance, {name}{note}", SIMULATED(one, years) + rule, SIMULATED(other, years) + rule, 3)
        for name, one, other, years in (
            ("city", "city-10k-maintained.xml", "city-10k.xml", 1000),
            ("district", "networks/city-district.xml", "district-unmaintained.xml", 100_000),
        )
        for note, rule in (("", ""), (", basic rule", " --rule basic"))
    ),
    # The workers are to gain 90 % of what two separate runs at once gain, each with half the years.
    *(
        Case(
            f"simulation, two workers, {name}",
            f"{SIMULATED(file, years)} --workers 2",
            " & ".join([SIMULATED(file, years // 2)] * 2),
            1 / 0.9,
        )
        for name, file, years in (("rbts-bus2", RBTS, 6_000_000), ("city", "city-10k-maintained.xml", 4000))
    ),
]
