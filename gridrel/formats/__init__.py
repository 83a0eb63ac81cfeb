"""Files in and out, one module a format."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from gridrel.formats.files import FilePath, read_bytes, write_atomically
from gridrel.formats.xml_reader import read_xml
from gridrel.formats.xml_writer import write_xml
from gridrel.model.network import Network
from gridrel.model.problems import InputError, Problem

__all__ = ["load", "parse", "save"]

_LARGE_FILE = 2**20


def load(path: FilePath) -> Network:
    """The network in a file. Raises InputError with everything that is wrong with it."""
    return parse(read_bytes(path), os.fspath(path))


def parse(data: bytes, file: str = "<data>") -> Network:
    """The network in the contents of a file. `file` is its name in messages."""
    with _collector_paused() if len(data) > _LARGE_FILE else nullcontext():
        return read_xml(data, file)


def save(network: Network, path: FilePath) -> None:
    """Write a network as XML that loads back to an equal one. If that fails, an older file stays whole."""
    if not isinstance(network, Network):
        raise TypeError("save takes the network first, and then the path")
    if (suffix := os.path.splitext(path)[1].lower()) not in (".xml", ""):
        raise InputError(
            Problem(f"a network cannot be saved as {suffix}", "end the name in .xml", file=os.fspath(path))
        )
    write_atomically(path, write_xml(network))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many lasting objects and no cycles; searching them for cycles would take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            # This files the new objects as old at no cost; else the search is only put off.
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()
