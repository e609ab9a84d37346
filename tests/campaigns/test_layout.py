"""The rules of the layout that import-linter cannot check."""

import ast

import pytest

from campaigns import registry
from tests.support import ROOT

APPLICATION = ROOT / "campaigns"
ROOTS_AND_ANGLES = {"sqrt", "hypot", "dist", "stdev", "std", "polyfit", "linalg", "degrees"}
ROOTS_AND_ANGLES |= {"radians", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "dot"}
ROOTS_AND_ANGLES |= {"arcsin", "arccos", "arctan", "arctan2"}
LIBRARIES = {"math", "cmath", "np", "numpy", "scipy", "statistics"}


def formulas_in(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Attribute(ast.Name(library), name) if library in LIBRARIES:
                names = {name}
            case ast.ImportFrom(library, aliases) if library in LIBRARIES:
                names = {alias.name for alias in aliases}
            case ast.BinOp(op=ast.MatMult()) | ast.BinOp(op=ast.Pow(), right=ast.Constant(0.5)):
                names = {"linalg"}
            case _:
                continue
        if names & ROOTS_AND_ANGLES:
            yield ast.unparse(node)


@pytest.mark.parametrize("source", ["math.sqrt(2)", "from math import sin", "a @ b", "a ** 0.5"])
def test_a_formula_is_noticed(source):
    assert list(formulas_in(source))


def test_geodesy_is_in_the_core():
    """Only file formats and drawings compute for themselves."""
    found = {
        str(path.relative_to(ROOT)): formulas
        for path in APPLICATION.rglob("*.py")
        if "formats" not in path.parts and path.stem not in ("plots", "canvas")
        if (formulas := list(formulas_in(path.read_text("utf-8"))))
    }
    assert found == {}


def test_few_modules_stand_outside_a_package():
    assert len(list(APPLICATION.glob("*.py"))) <= 12


def test_every_method_has_the_same_files():
    for method in registry.methods.values():
        app = method.model._meta.app_config.name
        names = {path.stem for path in (ROOT / app.replace(".", "/")).iterdir()}
        assert names >= {"models", "forms", "grids", "registration", "evaluation"}
        assert method.evaluate.__module__.startswith(f"{app}.evaluation.")
