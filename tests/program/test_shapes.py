"""Fins, steps and gaps, and the estimate of the error."""
import math

import numpy as np
import pytest
from conftest import ESTIMATE, NO_MAPS, REFERENCE, on_box, read_columns, scan_table
from exact import Block, at_speed
from part_files import cli, rectangle

PLATFORM, LEAST_RISE = 353, 100
COMB = [(0, 0), (.88, 0), (.88, 1), (.64, 1), (.64, .4), (.56, .4), (.56, 1), (.32, 1), (.32, .4),
        (.24, .4), (.24, 1), (0, 1), (0, 0)]
OUTLINES = {"comb": [COMB] * 15,
            "stairs": [rectangle(.04 * min(14 - n, 12), 0, 1.2, 1) for n in range(15)]}


def error_of(result, case, platform=PLATFORM):
    return result.error(REFERENCE / case / "expected.csv", platform, LEAST_RISE)


def assert_estimated(result, error):
    assert error / 2 < result.summary["estimated_error"] < 2 * error


def turned(saiga, case, degrees):
    """The settings that turn a case's part, path and probes about the z axis."""
    factor = complex(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))

    def turn(x, y):
        return (factor * complex(x, y)).real, (factor * complex(x, y)).imag

    layers = [[(1, [turn(*corner) for corner in loop])] for loop in OUTLINES[case]]
    rows = [(time, *turn(x, y), power)
            for time, x, y, power in read_columns(REFERENCE / case / "scan.csv")]
    text = (REFERENCE / case / "case.prm").read_text().split("set Probes =")[1].split("end")[0]
    probes = [[float(word) for word in probe.split(",")] for probe in text.replace("\\", "").split(";")]
    return {"Geometry/Slices/Name": saiga.write("part.cli", cli(layers, 0.04)),
            "Scan/File/Name": saiga.write("scan.csv", scan_table(rows)),
            "Output/Probes": "; ".join("{}, {}, {}".format(*turn(x, y), z) for x, y, z in probes)}


@pytest.mark.parametrize("case, degrees, limit", [("comb", 0, 0.01), ("comb", 30, 0.01),
                                                  ("stairs", 0, 0.01), ("stairs", 30, 0.02)])
def test_fins_and_stairs_are_right_in_any_direction(saiga, case, degrees, limit):
    result = saiga(case, {**NO_MAPS, **(turned(saiga, case, degrees) if degrees else {})})
    assert error_of(result, case) < limit and result.imbalance() < 0.005


def test_a_probe_at_a_turned_corner_is_right_or_warned_of(saiga):
    """A fin on a block, and a track that turns into it. Kinks resolve it if it is not turned."""
    corners = [(0, 0), (0, 1.6), (-.25, 2.1), (-.5, 1.6), (-.5, 1), (-1.3, 1), (-1.3, .8), (-.5, .8),
               (-.5, .65), (-1.3, .65), (-1.3, 0), (0, 0)]
    path = [(0, -.4, .1, 200), (8e-4, -.4, .9, 200), (1.6e-3, -1.2, .9, 0)]

    def run(degrees, **settings):
        def turn(x, y, unit=1):
            point = unit * complex(x, y) * np.exp(1j * math.radians(degrees))
            return point.real, point.imag

        layers = [[(1, [turn(*corner) for corner in corners])]] * 12
        return saiga("comb", {
            **NO_MAPS, **settings, "Time/End time": 2.4e-3, "Output/Probe interval": 1e-4,
            "Output/Probe times": "", "Laser/Pulse interval": 0,
            "Geometry/Slices/Name": saiga.write("part.cli", cli(layers, 0.05)),
            "Scan/File/Name": saiga.write("scan.csv", scan_table(
                [(time, *turn(x, y, 1e-3), power) for time, x, y, power in path])),
            "Output/Probes": "{}, {}, 6e-4".format(*turn(-.5, 1.05, 1e-3))})

    exact = run(0, **{"Discretization/Accuracy": 0.003}).probes["temperature_K"]
    result = run(23.7, **ESTIMATE)
    error = np.abs(result.probes["temperature_K"] - exact).max() / np.ptp(exact)
    assert error < 0.01 or "is not met" in result.errors


def test_fins_of_patches_are_right(saiga):
    xs = (0, .24, .32, .56, .64, .88)
    plans = [(xs[i], 0, xs[i + 1], .4) for i in range(5)]
    plans += [(xs[i], .4, xs[i + 1], 1) for i in (0, 2, 4)]
    bases = "".join(f'<Basis type="BSplineBasis" index="{d}"><KnotVector degree="1">0 0 1 1'
                    "</KnotVector></Basis>" for d in range(3))
    patches = "".join(
        f'<Geometry type="TensorBSpline3" id="{n}"><Basis type="TensorBSplineBasis3">{bases}</Basis>'
        '<coefs geoDim="3">'
        + " ".join(f"{x} {y} {z}" for z in (0, .6) for y in plan[1::2] for x in plan[::2])
        + "</coefs></Geometry>" for n, plan in enumerate(plans))
    result = saiga("comb", {**NO_MAPS, "Geometry/Model": "file", "Geometry/File/Unit": "mm",
                            "Geometry/File/Name": saiga.write("part.xml", f"<xml>{patches}</xml>")})
    assert error_of(result, "comb") < 0.01


def test_lagrange_elements_get_knots_at_the_roots_too(saiga):
    assert error_of(saiga("comb", {**NO_MAPS, "Discretization/Basis": "lagrange"}), "comb") < 0.01


def test_no_heat_crosses_a_gap_of_micrometres(saiga):
    scan = scan_table([(0, 4.1e-4, 9e-4, 150), (8e-4, 4.1e-4, 1e-4, 0)])
    blocks = [(1, rectangle(0, 0, .5, 1)), (1, rectangle(.505, 0, 1, 1))]
    result = saiga("comb", {
        **NO_MAPS, "Geometry/Slices/Name": saiga.write("part.cli", cli([blocks] * 2, 0.3)),
        "Scan/File/Name": saiga.write("scan.csv", scan),
        "Output/Probes": "5e-4, 5e-4, 6e-4; 5.05e-4, 5e-4, 6e-4; 5.05e-4, 7e-4, 5e-4"})
    rises = [np.abs(result.history(probe)[1] - PLATFORM).max() for probe in range(3)]
    assert rises[0] > 600 and np.max(rises[1:]) < 0.01 * LEAST_RISE


@pytest.mark.parametrize("case, platform", [("comb", 353), ("two_lasers", 300), ("three_layers", 300)])
def test_the_estimate_is_near_the_true_error(saiga, case, platform):
    result = saiga(case, {**NO_MAPS, **ESTIMATE})
    assert_estimated(result, error_of(result, case, platform))
    assert result.errors == ""


@pytest.mark.parametrize("case", ["comb", "stairs"])
def test_a_local_mesh_minds_the_inner_edges(saiga, case):
    assert error_of(saiga(case, {**NO_MAPS, "Discretization/Refinement": "local"}), case) < 0.01


@pytest.mark.parametrize("settings", [
    {"Discretization/Refinement": "graded"},
    {"Discretization/Refinement": "local", "Discretization/Wall cell size": 1e-4}])
def test_a_missed_accuracy_is_told_with_its_place(saiga, settings):
    result = saiga("comb", {**NO_MAPS, **ESTIMATE, **settings})
    assert_estimated(result, error_of(result, "comb"))
    assert "is not met. Probe 2 at" in result.errors and "Discretization/" in result.errors


def test_a_run_without_probes_is_judged_at_its_walls(saiga):
    settings = {**NO_MAPS, **ESTIMATE, "Output/Probes": ""}
    fine, rough = (saiga("thin_plate", {**settings, "Discretization/Accuracy": accuracy}
                         ).summary["estimated_error"] for accuracy in (0.01, 0.2))
    assert 0 < fine < 0.01 and rough > 2 * fine


def test_an_alloy_without_probes_is_judged_just_before_a_layer(saiga):
    summary = saiga(None, {
        **NO_MAPS, **ESTIMATE, "Geometry/Model": "box", "Geometry/Box/Size": "6e-4, 6e-4, 4e-4",
        "Material/Model": "316L", "Scan/Model": "hatch", "Scan/Layers/Thickness": 5e-5,
        "Scan/Layers/Start height": 3e-4, "Scan/Layers/Recoat time": 5e-3}).summary
    assert 0 < summary["estimated_error"] < 0.01
    assert 5e-3 < summary["estimate"]["time_s"] < (summary["process_time_s"] + 5.001e-3) / 2 + 1e-3


def test_the_estimate_of_a_track_does_not_depend_on_when_it_starts(saiga):
    def estimate(start):
        rows = [(0, 2e-4, 4e-4, 0), (start, 2e-4, 4e-4, 80), (start + 5e-4, 7e-4, 4e-4, 0)]
        scan = saiga.write("scan.csv", scan_table(rows))
        box = on_box((1e-3, 8e-4, 5e-4), scan, [(4e-4, 4e-4, 5e-4)])
        return saiga(None, {**box, **NO_MAPS, **ESTIMATE}).summary["estimated_error"]

    assert estimate(1035.632553144) == pytest.approx(estimate(0.5), abs=1e-3)


def test_the_estimate_can_be_turned_off(saiga):
    assert saiga("single_pulse").summary["estimated_error"] is None


def test_a_long_build_has_the_same_estimate_when_resumed_on_other_ranks(saiga):
    layers = [[(1, rectangle(0, 0, .3, .3))]] * 14 + [[(1, rectangle(0, 0, .5, .3))]] * 6
    settings = {
        **NO_MAPS, **ESTIMATE, "Geometry/Model": "slices", "Discretization/Accuracy": 0.03,
        "Geometry/Slices/Name": saiga.write("part.cli", cli(layers, 0.05)), "Scan/Model": "hatch",
        "Scan/Layers/Thickness": 5e-5, "Scan/Layers/Recoat time": 0.02, "Output/Probe interval": 0.007,
        "Output/Probes": "1.5e-4, 1.5e-4, 6e-4"}
    whole = saiga(None, settings).summary["estimated_error"]
    output = saiga(None, {**settings, "Time/End time": 0.05}).folder
    resumed = saiga(None, settings, output=output, options=["--resume"], ranks=2)
    assert 0 < whole < 0.03 and resumed.summary["estimated_error"] == pytest.approx(whole, rel=0.01)


def test_windows_follow_a_small_spot_on_a_long_part_or_refuse_it(saiga):
    block = Block((0.4, 2e-3, 2e-3), at_speed([(4.5e-4, 6e-6), (5.5e-4, 6e-6)], 0.5, 20),
                  spot=5e-6, interval=2e-6)
    probe = (5e-4, 0, 2e-3)
    between_pulses = saiga.write("times.csv", scan_table(zip(1e-6 * np.arange(81, 131, 2)), "time_s"))
    settings = on_box(block.size, saiga.write("scan.csv", scan_table(block.rows)), [probe],
                      **block.settings(), **NO_MAPS, **{"Output/Probe times": between_pulses})
    times, found = saiga(None, settings).history(0)
    exact = np.array([block.temperature(probe, time) for time in times])
    assert np.abs(found - exact).max() < 0.01 * (exact.max() - 300)
    saiga.refuses(None, {**settings, "Geometry/Box/Size": "10, 2e-3, 2e-3"}, "too large for the cells")
