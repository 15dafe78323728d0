"""The reference cases, with no discretization set."""
import pytest
from conftest import REFERENCE, ROOT

# hatch_10mm takes half a minute, and is checked in the benchmark.
CASES = ["single_pulse", "contour", "thin_plate", "overhang", "disc_contour", "hatch_2mm",
         "three_layers", "two_lasers", "sliced_block"]
PAPER = {"Analytic field/History": "complete", "Time/Stepping": "every pulse",
         "Discretization/Refinement": "graded"}


def check(saiga, case, settings):
    result = saiga(case, settings)
    platform = 0 if case in ("single_pulse", "contour") else 300
    assert result.error(REFERENCE / case / "expected.csv", platform) < 0.01
    assert result.imbalance() < 0.005
    return result


@pytest.mark.parametrize("refinement", ["local", "adaptive"])
@pytest.mark.parametrize("case", CASES)
def test_is_within_one_percent(saiga, case, refinement):
    check(saiga, case, {"Discretization/Refinement": refinement})


@pytest.mark.parametrize("settings", [{"Discretization/Basis": "lagrange"},
                                      {"Discretization/Degree": 2}, {"Discretization/Degree": 4},
                                      {"Solver/Method": "iterative"}])
def test_other_methods_are_too(saiga, settings):
    check(saiga, "thin_plate", settings)


def test_compression_and_long_steps_agree_with_the_papers_method(saiga):
    slow, fast = check(saiga, "thin_plate", PAPER), saiga("thin_plate")
    assert fast.error(slow.folder / "probes.csv") < 0.005
    assert slow.summary["steps"] == 1660 and fast.summary["steps"] < 400


def test_a_finer_accuracy_is_met(saiga):
    result = saiga("overhang", {"Discretization/Accuracy": 0.001})
    assert result.error(REFERENCE / "overhang" / "expected.csv") < 0.001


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
