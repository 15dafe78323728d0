"""The reference cases, with no discretization set."""
import re

import numpy as np
import pytest
from conftest import NO_MAPS, REFERENCE, ROOT

# The cases of real size are checked in the benchmark.
CASES = ["single_pulse", "contour", "thin_plate", "overhang", "disc_contour", "hatch_2mm",
         "three_layers", "two_lasers", "sliced_block", "hot_layer"]
PAPER = {"Analytic field/History": "complete", "Time/Stepping": "every pulse",
         "Discretization/Refinement": "graded"}


def check(saiga, case, settings, limit=0.01, least_rise=0):
    result = saiga(case, {**NO_MAPS, **settings})
    platform = re.search(r"Platform temperature\s*=\s*(\S+)",
                         (REFERENCE / case / "case.prm").read_text())[1]
    assert result.error(REFERENCE / case / "expected.csv", float(platform), least_rise) < limit
    assert result.imbalance() < 0.005
    return result


@pytest.mark.parametrize("refinement", ["windows", "local", "adaptive"])
@pytest.mark.parametrize("case", CASES)
def test_is_within_one_percent(saiga, case, refinement):
    check(saiga, case, {"Discretization/Refinement": refinement})


@pytest.mark.parametrize("refinement, basis", [("local", "spline"), ("adaptive", "spline"),
                                               ("local", "lagrange"), ("graded", "spline")])
@pytest.mark.parametrize("case", ["deep_beam", "cooled_wall"])
def test_one_mesh_has_deep_beams_and_losses(saiga, case, refinement, basis):
    """One of the wall's probes rises by only 3 K, so half a kelvin is allowed."""
    check(saiga, case, {"Discretization/Refinement": refinement, "Discretization/Basis": basis},
          least_rise=50)


@pytest.mark.parametrize("settings", [
    {"Discretization/Wall cell size": 1e-5},
    {"Time/Stepping": "every pulse", "Time/Steps per pulse": 4},
    {"Analytic field/History": "complete"}, {"Time/Theta": 0.6}])
def test_a_setting_of_the_mesh_acts_on_the_windows(saiga, settings):
    plain, changed = check(saiga, "contour", {}), check(saiga, "contour", settings)
    assert "windows" in changed.summary and changed.errors == ""
    assert not np.array_equal(plain.probes, changed.probes)


@pytest.mark.parametrize("case", ["rim_contour", "hatch_10mm", "arches"])
def test_larger_parts_run_with_windows(saiga, case):
    assert "windows" in check(saiga, case, {}).summary


@pytest.mark.parametrize("refinement", ["windows", "local"])
@pytest.mark.parametrize("settings", [{"Discretization/Basis": "lagrange"},
                                      {"Discretization/Degree": 2}, {"Discretization/Degree": 4}])
def test_other_bases_are_within_one_percent(saiga, settings, refinement):
    check(saiga, "thin_plate", {**settings, "Discretization/Refinement": refinement})


@pytest.mark.parametrize("case", ["disc_contour", "sliced_block", "hot_layer"])
def test_lagrange_windows_cross_patches_cuts_and_layers(saiga, case):
    assert "windows" in check(saiga, case, {"Discretization/Basis": "lagrange"}).summary


def test_the_iterative_solver_is_within_one_percent(saiga):
    check(saiga, "thin_plate", {"Discretization/Refinement": "local", "Solver/Method": "iterative"})


def test_compression_and_long_steps_agree_with_the_papers_method(saiga):
    slow = check(saiga, "thin_plate", PAPER)
    fast = saiga("thin_plate", {"Discretization/Refinement": "local"})
    assert fast.error(slow.folder / "probes.csv") < 0.005
    assert slow.summary["steps"] == 1660 and fast.summary["steps"] < 400


@pytest.mark.parametrize("case, refinement", [("overhang", "local"), ("hot_layer", "windows"),
                                              ("rim_contour", "windows")])
def test_a_finer_accuracy_is_met(saiga, case, refinement):
    settings = {"Discretization/Accuracy": 0.001, "Discretization/Refinement": refinement}
    check(saiga, case, settings, 0.001)


@pytest.mark.parametrize("basis, sizes", [("spline", (100e-6, 25e-6)),
                                          ("lagrange", (100e-6, 25e-6))])
def test_the_correction_at_a_converges(saiga, basis, sizes):
    errors = [abs(saiga(ROOT / "prm/paper/single_pulse.prm",
                        {"Discretization/Basis": basis, "Discretization/Wall cell size": size,
                         "Discretization/Refinement": "local", "Time/Steps per pulse": 8}
                        ).probes["correction_K"][-1] / 20.8091 - 1) for size in sizes]
    assert errors[1] < 5e-4 and errors[1] < errors[0] / 10


def test_the_adaptive_pulse_needs_few_dofs(saiga):
    result = saiga(ROOT / "prm/adaptive/single_pulse.prm")
    assert result.probes["correction_K"][-1] == pytest.approx(20.8091, rel=0.002)
    assert result.summary["dofs"] <= 1500


def test_the_shipped_contour_is_the_reference_case(saiga):
    probes = (REFERENCE / "contour/case.prm").read_text().split("set Probes =")[1].split("end")[0]
    result = saiga(ROOT / "prm/paper/contour_scan.prm",
                   {"Output/Probes": " ".join(probes.replace("\\", "").split())})
    assert result.error(REFERENCE / "contour/expected.csv", 0) < 0.01
