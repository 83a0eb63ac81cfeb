"""Seeded synthetic networks of any size, as text. Their failure data are illustrative."""

import datetime
import random
import re
from collections import defaultdict
from itertools import cycle
from pathlib import Path

TYPES = {
    "overhead-110": {"short-circuit-per-km": 0.008, "repair-time": 10},
    "overhead": {"short-circuit-per-km": 0.1, "repair-time": 6},
    "underground": {"short-circuit-per-km": 0.05, "repair-time": 24},
    "main": {"short-circuit": 0.015, "repair-time": 100, "one-way": "true"},
    "local": {"short-circuit": 0.005, "repair-time": 12, "one-way": "true"},
    "busbar": {"short-circuit": 0.002, "repair-time": 4},
    "panel": {"short-circuit": 0.001, "open-circuit": 0.004, "repair-time": 8, "open-circuit-time": 2}
    | {"stuck-rate": 0.02, "inspection-interval": "1 yr", "switching-time": 0.5},
    "by-hand": {"switching-time": 1.5},
    "by-radio": {"switching-time": 0.1},
}
MAINTAINED = ("overhead-110", "overhead", "underground", "main", "local")
PANEL = "breaker", {"type": "panel"}
TRANSFER = "breaker", {"type": "panel", "normally-open": "true", "automatic": "true"}


def _tag(name, attributes):
    return "<" + " ".join([name, *(f'{label}="{value}"' for label, value in attributes.items())]) + "/>"


class Writer:
    def __init__(self, *, own_times=False, maintenance=False, categories=False, uncertain=False):
        self._categories = cycle(
            [{"category": name} for name in ("I-special", "I", "II", "III")] if categories else [{}]
        )
        self.rng, self._times = random.Random(1), random.Random(2) if own_times else None
        work = {"maintenance": 0.5, "maintenance-time": 8} if maintenance else {}
        doubt = {"error-factor": 3} if uncertain else {}
        self._lines = [
            _tag("type", {"id": name} | data | doubt | (work if name in MAINTAINED else {}))
            for name, data in TYPES.items()
        ]
        self.count = 0

    def _element(self, kind, attributes):
        self.count += 1
        if self._times and kind in ("breaker", "recloser", "fuse", "disconnector"):
            attributes = attributes | {"switching-time": round(self._times.uniform(0.1, 1.5), 6)}
        return _tag(kind, {"id": f"{kind}{self.count}"} | attributes)

    def put(self, kind, **attributes):
        self._lines.append(self._element(kind, attributes))
        return f"{kind}{self.count}"

    def join(self, start, end, *parts):
        inside = "".join(self._element(*part) for part in parts)
        self._lines.append(f'<chain from="{start}" to="{end}">{inside}</chain>')

    def extend(self, start, *parts, **bus):
        self.join(start, end := self.put("bus", **bus), *parts)
        return end

    def infeed(self):
        self.put("source", bus=(bus := self.put("bus")))
        return bus

    def load(self, bus):
        customers = self.rng.randint(20, 400)
        self.put("load", bus=bus, customers=customers, power=round(0.0012 * customers, 3), **next(self._categories))

    def run(self, type, shortest=0.2, longest=0.9):
        kind = "cable" if type == "underground" else "line"
        return kind, {"type": type, "length": round(self.rng.uniform(shortest, longest), 2)}

    def disconnector(self, **more):
        return "disconnector", {"type": self.rng.choices(["by-hand", "by-radio"], [4, 1])[0]} | more

    def xml(self):
        return "\n".join(['<network format="1">', *self._lines, "</network>\n"])


def _kiosk(out, bus):
    parts = ("fuse", {"stuck-probability": 0.01}), ("transformer", {"type": "local"}), ("breaker", {})
    out.load(board := out.extend(bus, *parts))
    return board


def _string_of_stations(out, start):
    buses = [start]
    for number in range(out.rng.randint(3, 6)):
        first = out.disconnector() if number else PANEL
        buses.append(out.extend(buses[-1], first, out.run("underground"), out.disconnector(), type="busbar"))
    return buses[1:]


def _switchboard(out, feeds, branch):
    sections = [out.extend(feed, PANEL, branch, PANEL, type="busbar") for feed in feeds]
    out.join(*sections, TRANSFER)
    return sections


def _neighbourhood(out, board, next_door):
    """An open loop to the next board, a double-radial chain, and an overhead feeder with a recloser."""
    ends = []
    for start in (board[0], next_door[1]):
        stations = _string_of_stations(out, start)
        ends.append(stations[-1])
        for station in stations:
            _kiosk(out, station)
    out.join(*ends, out.disconnector(**{"normally-open": "true"}), out.run("underground"), out.disconnector())
    for pair in zip(*(_string_of_stations(out, section) for section in board), strict=False):
        out.join(*(_kiosk(out, station) for station in pair), TRANSFER)
    pole = board[1]
    for protection in [[PANEL], [], [], [("recloser", {})], [], [], [], []][: out.rng.randint(4, 8)]:
        _kiosk(out, pole := out.extend(pole, *protection, out.run("overhead", 0.3, 1.5)))


def city(size, **options):
    """A 110 kV line of substations, each with four distribution points. With its ties closed it is one mesh."""
    out = Writer(**options)
    out.put("source", bus=(grid := out.put("bus", type="busbar")))
    substation = board = None
    while out.count < size:
        feeds = grid, out.extend(grid, PANEL, out.run("overhead-110", 3, 9), PANEL, type="busbar")
        grid = feeds[1]
        if out.rng.random() < 0.3:
            out.put("source", bus=grid, **{"open-circuit": 0.01, "repair-time": 2})
        earlier, substation = substation, _switchboard(out, feeds, ("transformer", {"type": "main"}))
        for _ in range(4):
            if out.count < size:
                next_door = board
                board = _switchboard(out, (substation[0], (earlier or substation)[1]), out.run("underground", 1, 4))
                _neighbourhood(out, board, next_door or board)
    out.put("source", bus=grid)
    return out.xml()


def rated_city(size):
    """Each cable, line and transformer can take 60 % more than its normal flow, so most transfers need a plan."""
    # Imported here, as the peak memory of each run counts that of the process that starts it.
    from gridrel.formats import parse
    from gridrel.operation.course.wiring import Wiring
    from gridrel.operation.directions import Directions
    from gridrel.operation.ratings.capacity import PEAK, Capacity

    network = parse(text := city(size).encode())
    wiring = Wiring(network, Directions(network))
    capacity = Capacity(network, wiring, PEAK)

    def rated(match):
        node = wiring.child_of.get(wiring.edge_of[match[2]])
        flow = 0 if node is None else capacity.normal_flow(node).real
        return match[0] if "overhead-110" in match[0] else f'{match[1]} rating="{max(1.6 * flow, 1):.2f}"{match[3]}'

    return re.sub(r'(<(?:cable|line|transformer) id="(\w+)")([^>]*>)', rated, text.decode())


def without_maintenance(file):
    return re.sub(r'\smaintenance(-time)?="[^"]*"', "", Path(file).read_text("utf-8"))


def _spans(size):
    """Of a radial tree: the bus that each span leaves, its length, and the device at its head."""
    rng = random.Random(1)
    yield 0, 0.2, "recloser"
    for newest in range(1, size // 3):
        start = newest if rng.random() < 0.8 else rng.randint(1, newest)
        device = "recloser" if rng.random() < 0.01 else None if start == newest else "fuse"
        yield start, round(rng.uniform(0.05, 0.4), 3), device


def radial(size):
    out = Writer()
    buses = [out.infeed()]
    for start, length, device in _spans(size):
        line = "line", {"type": "overhead", "length": length}
        buses.append(out.extend(buses[start], *([(device, {})] if device else []), line))
        out.put("load", bus=buses[-1], customers=3, power=0.004)
    return out.xml()


def radial_in_opendss(size):
    lines = ["new circuit.tree basekv=10 bus1=n0", "set allowduplicates=yes"]  # which spares it a search for each name
    for n, (start, length, device) in enumerate(_spans(size), 1):
        rates = "faultrate=0.1 pctperm=100 repair=6"
        lines += [f"new line.w{n} bus1=n{start} bus2=n{n} length={length} units=km {rates}"]
        lines += [f"new load.p{n} bus1=n{n} kv=10 kw=4 numcust=3"]
        lines += [f"new {device}.q{n} monitoredobj=line.w{n} monitoredterm=1"] if device else []
    return "\n".join([*lines, "new energymeter.meter element=line.w1", "makebuslist\n"])


def feeder(sections):
    out = Writer()
    bus = out.infeed()
    for number in range(sections):
        out.load(bus := out.extend(bus, out.disconnector() if number else PANEL, out.run("underground")))
    return out.xml()


def star(feeders):
    out = Writer()
    hub = out.extend(out.infeed(), PANEL, type="busbar")
    for _ in range(feeders):
        out.load(out.extend(hub, PANEL, out.run("underground")))
    return out.xml()


def ring(sections):
    out = Writer()
    bus = start = out.infeed()
    for _ in range(sections - 1):
        out.load(bus := out.extend(bus, PANEL, out.run("underground"), PANEL))
    out.join(bus, start, PANEL, out.run("underground"), PANEL)
    return out.xml()


def lattice_edges(rows, columns):
    across = [((r, c), (r, c + 1)) for r in range(rows) for c in range(columns - 1)]
    return across + [((r, c), (r + 1, c)) for r in range(rows - 1) for c in range(columns)]


def mesh(side, columns=None):
    """A mesh, fed at a corner, whose cables have a breaker at each end. It is square unless `columns` are given."""
    out = Writer()
    buses = defaultdict(lambda: out.put("bus", type="busbar"))
    for one, other in lattice_edges(side, columns or side):
        out.join(buses[one], buses[other], PANEL, out.run("underground"), PANEL)
    out.put("source", bus=buses[0, 0])
    for bus in buses.values():
        out.load(bus)
    return out.xml()


def ladder(rungs):
    return mesh(rungs, 2)


def outage_log(rows):
    """Five years of a large utility, made up."""
    chance, first = random.Random(1), datetime.datetime(2020, 1, 1)
    causes = "tree", "lightning", "animal", "equipment failure", "unknown", "maintenance"
    lines = ["start,end,customers,cause,planned,feeder"]
    for row in range(rows):
        start = first + datetime.timedelta(seconds=row * 157_000_000 // rows)
        end = start + datetime.timedelta(seconds=round(chance.expovariate(1 / 6000)))
        cause, feeder = chance.choice(causes), chance.randrange(800)
        lines.append(f"{start},{end},{chance.randint(1, 300)},{cause},{int(cause == 'maintenance')},F{feeder}")
    return "\n".join(lines)
