"""Files in and out, one module a format. A format's module is imported when a file needs it."""

import os
import sys
from collections.abc import Hashable, Iterable

from gridrel.formats.files.detection import GRAPH_FILES, SUFFIXES, FileFormat, detect
from gridrel.formats.files.disk import FilePath, read_bytes, write_atomically
from gridrel.formats.rating_factors import RatingFactor, factors_of, with_scaled_ratings
from gridrel.formats.read_options import ReadOptions
from gridrel.formats.xml.reader import read_xml
from gridrel.formats.xml.writer import write_xml
from gridrel.language import tr
from gridrel.model.network import Network
from gridrel.model.problems import InputError, Problem, join_words
from gridrel.model.progress import task

__all__ = ["load", "parse", "save"]

_NO_OPTIONS = ReadOptions()


@task(tr("Reading the network"))
def load(
    source: FilePath | object,
    /,
    *,
    sources: str | Iterable[Hashable] = (),
    failure_rate_attribute: str | None = None,
    repair_time_attribute: str | None = None,
    restoration_rate_attribute: str | None = None,
    catalogue: FilePath | None = None,
    assume_breakers: bool = True,
    generators_supply: bool = False,
    default_failure_rate_per_yr: str | float | None = None,
    default_repair_time_h: str | float | None = None,
    length_unit: str | None = None,
    voltage_unit: str | None = None,
    power_unit: str | None = None,
    variants: str | Iterable[str] = (),
    rating_factor: RatingFactor | None = None,
) -> Network:
    """The network in a file, folder or zip archive, a networkx graph or a pandapower net.

    A file's contents tell its format. Raises InputError with everything that is wrong with it; what had to be assumed
    or left out is in the network's `warnings`.

    `sources` are the buses at which it is fed. The three attributes are what a plain graph or a pandapower net calls λ,
    the repair time and μ; the two defaults stand in where a plain graph has none. `variants` names the sheets to read
    in a workbook that holds several variants of a scheme. `rating_factor` scales ratings for emergencies:
    all by one number, or by kind, as in `{"transformer": 1.3}`. The other options are for pandapower, CIM and OpenDSS.
    """
    factors = factors_of(rating_factor)
    nodes = sources if isinstance(sources, Iterable) and not isinstance(sources, str) else [sources]
    options = ReadOptions(
        sources=tuple(map(str, nodes)),
        failure_rate_attribute=failure_rate_attribute,
        repair_time_attribute=repair_time_attribute,
        restoration_rate_attribute=restoration_rate_attribute,
        catalogue=catalogue,
        assume_breakers=assume_breakers,
        generators_supply=generators_supply,
        default_failure_rate_per_yr=default_failure_rate_per_yr,
        default_repair_time_h=default_repair_time_h,
        length_unit=length_unit,
        voltage_unit=voltage_unit,
        power_unit=power_unit,
        variants=(variants,) if isinstance(variants, str) else tuple(variants),
    )
    return with_scaled_ratings(_loaded(source, options), factors)


def _loaded(source: object, options: ReadOptions) -> Network:
    if not isinstance(source, str | os.PathLike):
        return _from_object(source, options)
    file = os.fspath(source)
    return (
        _read(FileFormat.BUNDLE, b"", file, options) if os.path.isdir(file) else parse(read_bytes(file), file, options)
    )


def parse(data: bytes, file: str = "<data>", options: ReadOptions = _NO_OPTIONS) -> Network:
    """The network in the contents of a file. `file` is its name in messages, and where an archive or script lies."""
    return _read(detect(data, file), data, file, options)


def _read(format: FileFormat, data: bytes, file: str, options: ReadOptions) -> Network:
    # Each reader that is given the options reports those that it does not use.
    match format:
        case FileFormat.XML:
            return read_xml(data, file, options)
        case FileFormat.TABLE:
            from gridrel.formats.tables import read_table_network

            return read_table_network(data, file, options=options)
        case FileFormat.PANDAPOWER:
            from gridrel.formats.pandapower import read_pandapower

            return read_pandapower(data, file, options)
        case FileFormat.CIM:
            from gridrel.formats.cim import read_cim

            return read_cim({file: data}, file, options)
        case FileFormat.OPENDSS:
            from gridrel.formats.opendss import read_opendss

            return read_opendss(file, options)
        case FileFormat.BUNDLE:
            from gridrel.formats.bundles import read_bundle

            return read_bundle(file, options, parse)
        case _:
            from gridrel.formats.graphs import read_graph_file

            return read_graph_file(format, data, file, options)


def _from_object(source: object, options: ReadOptions) -> Network:
    # Whoever holds a graph has imported networkx.
    if "networkx" in sys.modules and isinstance(source, sys.modules["networkx"].Graph):
        from gridrel.formats.graphs import from_networkx

        return from_networkx(source, options)
    from gridrel.formats.pandapower import from_pandapower, is_pandapower_net

    if not is_pandapower_net(source):
        raise TypeError(f"load takes a path, a networkx graph or a pandapower net, not {type(source).__name__}")
    return from_pandapower(source, options)


def save(network: Network, path: FilePath) -> None:
    """Write a network so that it loads back to an equal one. If that fails, an older file stays whole.

    The suffix chooses the format: .xml (or none), .graphml, .gexf, .gml, .json (node-link), .xlsx or .csv.
    """
    if not isinstance(network, Network):
        raise TypeError("save takes the network first, and then the path")
    write_atomically(path, _contents(network, writable_suffix(path)))


def writable_suffix(path: FilePath) -> str:
    suffix = os.path.splitext(path)[1].lower() or ".xml"
    if suffix not in SUFFIXES:
        remedy = tr("end the name in {words}", words=join_words(SUFFIXES, "or"))
        raise InputError(
            Problem(tr("a network cannot be saved as {suffix}", suffix=suffix), remedy, file=os.fspath(path))
        )
    return suffix


@task(tr("Writing the network"))
def _contents(network: Network, suffix: str) -> bytes:
    if suffix == ".xml":
        return write_xml(network)
    if suffix in GRAPH_FILES:
        from gridrel.formats.graphs import write_graph_file

        return write_graph_file(GRAPH_FILES[suffix], network)
    from gridrel.formats.tables import write_csv, write_workbook

    return write_csv(network) if suffix == ".csv" else write_workbook(network)
