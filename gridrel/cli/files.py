"""The commands that check and hand out network files."""

from typing import Annotated

import typer

import gridrel
from gridrel.cli import options
from gridrel.cli.output import emit, warn
from gridrel.formats.examples import example_names, example_path
from gridrel.methods.caveats import assumptions_about, warnings_about
from gridrel.model.failures import failures_of
from gridrel.report import terminal
from gridrel.results.display import Table


def check(file: options.File) -> None:
    """List every problem in a network file, or say what the file holds.

    \b
    Example:
      gridrel check feeder.xml
    """
    network = gridrel.load(file)
    warnings = warnings_about(network)
    failing = len({failure.element.id for failure in failures_of(network)})
    emit(terminal.check_page(file, network, failing, len(warnings), assumptions_about(network)), None)
    warn(warnings)


def examples(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to print.")] = None,
    output: options.Output = None,
) -> None:
    """List the example networks, or print one.

    \b
    Examples:
      gridrel examples
      gridrel examples city-rp -o city-rp.xml
    """
    if name is None:
        table = Table("", ("Name", "Network"), [[n, gridrel.example(n).name] for n in example_names()], (), (0, 1))
        emit(terminal.page("", [table], ["To get one: gridrel examples NAME -o NAME.xml"]), output)
    else:
        emit(example_path(name).read_text(encoding="utf-8"), output)
