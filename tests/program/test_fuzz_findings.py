"""Inputs that libFuzzer found. They are among its seeds too."""
from conftest import ROOT

SEEDS = ROOT / "tests/fuzz/seeds"


def test_a_wall_that_reaches_far_away_is_refused(saiga):
    settings = {"Geometry/Model": "slices", "Geometry/Slices/Name": SEEDS / "cli/far_hatch.cli"}
    saiga.refuses(None, settings, "layer 1", "limit is 10 m", command="check")
