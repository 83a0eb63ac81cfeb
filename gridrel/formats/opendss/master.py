"""Tell which of many OpenDSS scripts is the one to read."""

import posixpath
import re
from collections.abc import Mapping

from gridrel.formats.opendss.places import Archive, locate
from gridrel.formats.opendss.syntax import lines_of, parameters, verb_of

_NEW_CIRCUIT = re.compile(r"""\s*new\s+(?:object\s*=\s*)?["']?circuit\.""", re.IGNORECASE)
_MAY_CALL = re.compile(r"\s*(?:red|c)", re.IGNORECASE)


def find_masters(files: Mapping[str, bytes]) -> list[str]:
    """The scripts that each make a whole model. One that runs a study on such a model is not among them."""
    archive = Archive(files)
    calls: dict[str, set[str]] = {name: set() for name in files if name.lower().endswith((".dss", ".txt"))}
    defining, compiled = set(), set()
    for name, called in calls.items():
        for _, line in lines_of(files[name]):
            if _NEW_CIRCUIT.match(line):
                defining.add(name)
            elif _MAY_CALL.match(line) and len(words := parameters(line)) > 1:
                verb, other = verb_of(words[0].value), locate(archive, posixpath.dirname(name), words[1].value)
                if verb in ("redirect", "compile") and other and other != name:
                    called.add(other)
                    if verb == "compile" or posixpath.basename(other).lower() == "master.dss":
                        compiled.add((name, other))
    whole = _with_callers(defining, calls)
    studies = _with_callers({name for name, other in compiled if other in whole}, calls)
    models = whole - studies
    parts = {other for name in models for other in calls[name]}
    return sorted(models - parts or whole)


def _with_callers(names: set[str], calls: Mapping[str, set[str]]) -> set[str]:
    found = set(names)
    while more := {name for name, called in calls.items() if name not in found and not called.isdisjoint(found)}:
        found |= more
    return found
