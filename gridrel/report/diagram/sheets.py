"""The sheets of a diagram."""

from gridrel.report.diagram.colours import bus_colours
from gridrel.report.diagram.legend import legend_scene, moved
from gridrel.report.diagram.symbols import bar
from gridrel.report.scene import Scene, Shape, Text
from gridrel.results.result import Result


def diagram_scenes(result: Result, colour_by: str = "failure-rate", *, with_legend: bool = True) -> list[Scene]:
    """One scene a sheet."""
    shapes: list[Shape] = []
    y = 0.0
    for number, (bus, colour) in enumerate(bus_colours(result, colour_by).items()):
        x, y = 16 + number % 6 * 115, 30 + number // 6 * 30
        shapes += [bar(x, x + 90, y, colour, bus), Text((x, y - 9), bus, element=bus)]
    legend = legend_scene(result, colour_by)
    if with_legend:
        shapes += moved(legend.shapes, 0, y + 20)
    return [Scene("Single-line diagram", 720, y + 20 + legend.height * with_legend, shapes)]
