"""Run each case beside its yardstick, as whole processes, and print a table. Needs a POSIX system."""

import argparse
import compileall
import importlib.util
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.cases import CASES, FILES

ROOT = Path(__file__).parent.parent.parent
_ONCE_IF_LONGER_THAN_S = 30


class Run(NamedTuple):
    seconds: float
    megabytes: float
    printed: str


def _arguments(command, folder):
    for name in FILES.keys() & command.split():
        if not (folder / name).exists():
            # In a process of its own, as a child's peak memory counts that of its parent.
            code = (
                f"from tests.benchmarks.cases import FILES; open({str(folder / name)!r}, 'w').write(FILES[{name!r}]())"
            )
            subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
        if "{last load}" in command:
            command = command.replace("{last load}", re.findall(r'"(load\d+)"', (folder / name).read_text())[-1])
    program, *rest = command.split()
    return [
        sys.executable,
        "-m",
        *(["gridrel"] if program == "gridrel" else ["tests.benchmarks.programs", program]),
        *rest,
    ]


def run(command, folder):
    """Of commands that run at once, the last to end counts."""
    commands = {part: _arguments(part, folder) for part in command.split(" & ")}
    with ThreadPoolExecutor() as threads:
        return max(threads.map(lambda part: _run(part, commands[part], folder), command.split(" & ")))


def _run(command, arguments, folder):
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        process = subprocess.Popen(
            arguments, cwd=folder, stdout=out, stderr=err, env=os.environ | {"PYTHONPATH": str(ROOT)}
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, status
        out.seek(0)
        err.seek(0)
        if status:
            sys.exit(f"{command} failed:\n{err.read()}")
        return Run(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), out.read(100_000))


def best_runs(case, folder, repeat):
    """The two take turns, so that a slow spell of the machine hits both."""
    runs = [], []
    while len(runs[0]) < repeat and not (runs[0] and runs[0][0].seconds > _ONCE_IF_LONGER_THAN_S):
        for found, command in zip(runs, (case.command, case.yardstick), strict=True):
            one = run(command, folder)
            found.append(one._replace(seconds=json.loads(one.printed)["seconds"]) if case.core_only else one)
    return map(min, runs)


def _judged(ratio, most):
    return (f"{ratio:.2f}" if ratio >= 0.1 else f"{ratio:.2g}") + (
        "" if most is None else f" ({'at most' if ratio <= most else 'MISSES'} {most:.2g})"
    )


def row(case, folder, repeat):
    if case.needs and not importlib.util.find_spec(case.needs):
        return [case.name, f"needs {case.needs}", "", "", "", ""]
    ours, theirs = best_runs(case, folder, repeat)
    note = ""
    if case.same:
        own, peer = json.loads((run(case.check, folder) if case.check else ours).printed), json.loads(theirs.printed)
        for key in case.same:
            if not math.isclose(value := own.get("system", own)[key], peer[key], rel_tol=1e-9):
                sys.exit(f"{case.name}: {key} is {value}, but the peer's is {peer[key]}")
        note = "" if case.core_only else f" (its core {peer['seconds']:.2f})"
    return [
        *(case.name, f"{ours.seconds:.2f}", f"{theirs.seconds:.2f}{note}"),
        _judged(ours.seconds / theirs.seconds, case.most_time),
        f"{ours.megabytes:.0f}",
        _judged(ours.megabytes / theirs.megabytes, case.most_memory),
    ]


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="only the cases whose names hold one of these")
    parser.add_argument("--repeat", type=int, default=3, help="the best of so many runs counts")
    options = parser.parse_args()
    compileall.compile_dir(ROOT / "gridrel", quiet=1)  # as an installed package is
    print("| Case | Time, s | Yardstick, s | Time ratio | Peak, MB | Memory ratio |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "networks", Path(folder, "networks"))
        for case in CASES:
            if not options.words or any(word in case.name for word in options.words):
                print("|", " | ".join(row(case, Path(folder), options.repeat)), "|", flush=True)


main()
