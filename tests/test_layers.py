"""The one-way flow that docs/architecture.md describes."""

import ast

import pytest
from project import ROOT


def imported_modules(folder):
    files = list((ROOT / "src/pricelearn" / folder).rglob("*.py"))
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    return {node.module for node in nodes if isinstance(node, ast.ImportFrom)}


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [("policies", "pricelearn.markets"), ("reporting", "pricelearn.simulation.loop")],
)
def test_a_layer_does_not_reach_back(folder, forbidden):
    modules = imported_modules(folder)
    assert "pricelearn.core.arrays" in modules
    assert [module for module in modules if module.startswith(forbidden)] == []
