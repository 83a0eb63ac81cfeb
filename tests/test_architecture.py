import ast
import subprocess
import sys

import pytest

from tests.conftest import ROOT

LAYERS = ["model", "components", "formats", "topology", "results", "methods", "report", "cli"]


@pytest.mark.parametrize("layer", [layer for layer in LAYERS if (ROOT / "gridrel" / layer).is_dir()])
def test_imports_point_only_to_earlier_layers(layer):
    allowed = {f"gridrel.{name}" for name in ["version", *LAYERS[: LAYERS.index(layer) + 1]]}
    if layer == "cli":
        allowed.add("gridrel")
    for path in (ROOT / "gridrel" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
                packages = {".".join(name.split(".")[:2]) for name in names if name.startswith("gridrel")}
                assert packages <= allowed, path


def test_an_analysis_loads_no_heavy_library():
    code = "import sys, gridrel.cli; gridrel.analyze(gridrel.example('city-rp')); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"networkx", "pandas", "scipy", "sympy", "matplotlib"}.isdisjoint(loaded)
