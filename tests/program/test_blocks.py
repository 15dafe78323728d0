"""Other materials, beams and paths, and the melt, against image series."""
import numpy as np
import pytest
from conftest import NO_MAPS, on_box, read_columns, scan_table
from exact import Block, at_speed
from scipy.optimize import brentq

SIZE = (1.2e-3, 0.8e-3, 0.6e-3)


def run_block(saiga, block, probes=(), more=None):
    scan = saiga.write("scan.csv", scan_table(block.rows))
    return saiga(None, {**on_box(block.size, scan, probes), **block.settings(), **(more or {})})


def zigzag(gap, speed, power=150):
    x, y, _ = SIZE
    return at_speed([(gap, gap), (x - gap, gap), (x - gap, 3e-4), (gap, y - 2e-4), (4e-4, y - gap)],
                    speed, power)


@pytest.mark.parametrize("conductivity, capacity, speed, spot, interval, gap", [
    (7, 2.4e6, 1.2, 40e-6, 1e-5, 120e-6),  # cold titanium
    (20, 4.5e6, 2.5, 35e-6, 4e-6, 150e-6),  # steel, very fast
    (150, 2.4e6, 1.3, 50e-6, 1e-5, 100e-6),  # aluminium
    (390, 3.4e6, 0.4, 20e-6, 2e-5, 80e-6),  # copper, with pulses far apart
    (25, 4.9e6, 0.9, 40e-6, 1e-5, 40e-6),  # a beam that grazes the rim
    (25, 4.9e6, 0.9, 40e-6, 1e-5, 0),  # and one on it
])
def test_walls_are_within_one_percent(saiga, conductivity, capacity, speed, spot, interval, gap):
    block = Block(SIZE, zigzag(gap, speed), conductivity, capacity, spot, interval)
    x, y, z = SIZE
    probes = [(5e-4, 0, z), (x, 0, z), (x, 2e-4, z - 6e-5), (0, 6e-4, z), (4e-4, y, z),
              (6e-4, 1e-4, z - 1e-4)]
    result = run_block(saiga, block, probes, {"Time/End time": 0.008,
                                              "Output/Probe interval": 3.7e-5, **NO_MAPS})
    for number, probe in enumerate(probes):
        times, found = result.history(number)
        exact = np.array([block.temperature(probe, time) for time in times])
        assert np.abs(found - exact).max() < 0.01 * (exact.max() - 300), probe
    assert result.imbalance() < 0.005


def test_solidification_events_are_those_of_the_exact_field(saiga):
    block, spacing = Block(SIZE, zigzag(6e-5, 0.5, 82.5)), 25e-6
    result = run_block(saiga, block, more={"Time/End time": 0.008,
                                           "Output/Solidification/Grid spacing": spacing})
    events = read_columns(result.folder / "solidification.csv")
    assert events.dtype.names == ("x", "y", "z", "tm", "tl", "cr")
    assert (events["tm"] <= events["tl"]).all() and (events["y"] == 0).any()

    random = np.random.default_rng(1)
    errors = []
    for x, y, z, melted, frozen, rate in random.choice(events, 300):
        before, now, after, first = (block.temperature((x, y, z), time) for time in
                                     (frozen - 1e-9, frozen, frozen + 1e-9, melted + 1e-10))
        errors.append([now / 1928 - 1, (before - after) / 2e-9 / rate - 1, min(first / 1928 - 1, 0)])
    assert (np.quantile(np.abs(errors), 0.95, axis=0) < [0.01, 0.05, 0.01]).all()

    molten = {tuple(np.rint(np.array(tuple(event)[:3]) / spacing)) for event in events}
    for index in random.integers([20, 0, 20], [49, 14, 25], (40, 3)):
        peak = max(block.temperature(index * spacing, time) for time in np.arange(5e-4, 4e-3, 3e-5))
        assert abs(peak / 1928 - 1) < 0.02 or (tuple(index) in molten) == (peak > 1928)


def test_the_melt_pool_and_the_peak_are_those_of_the_exact_field(saiga):
    block = Block(SIZE, at_speed([(1e-4, 4e-4), (1.1e-3, 4e-4)], 0.5, 120))
    result = run_block(saiga, block, more={"Output/Melt pool/Interval": 1.505e-3,
                                           "Output/Peak temperature/Depth": 5e-5})
    pool, top, beam = read_columns(result.folder / "melt_pool.csv")[-1], SIZE[2], 8.5e-4

    def reach(x, direction):
        start = np.array([x, 4e-4, top])
        return brentq(lambda s: block.temperature(start + s * np.array(direction), 1.505e-3) - 1928,
                      0, 3.9e-4)

    behind = beam - np.arange(0, 1.5e-4, 1e-5)
    assert pool["length_m"] == pytest.approx(reach(beam, (1, 0, 0)) + reach(beam, (-1, 0, 0)), 0.02)
    assert pool["width_m"] == pytest.approx(2 * max(reach(x, (0, 1, 0)) for x in behind), 0.02)
    assert pool["depth_m"] == pytest.approx(max(reach(x, (0, 0, -1)) for x in behind), 0.02)
    peak = max(block.temperature((beam, 4e-4, top - 5e-5), t) for t in np.arange(1e-3, 2e-3, 1e-5))
    assert result.summary["peak_map_maximum_K"] == pytest.approx(peak, 0.02)


def test_separate_pools_are_kept_apart(saiga):
    pools = read_columns(saiga("two_lasers").folder / "melt_pool.csv")
    both = pools[pools["time_s"] == pools["time_s"][pools["pool"] == 1][3]]
    assert sorted(both["laser"]) == [0, 1] and both["length_m"].max() < 6e-4


@pytest.mark.parametrize("refinement", ["windows", "local"])
def test_a_long_recoat_takes_few_steps_and_drains_the_heat(saiga, refinement):
    short, long = (saiga(None, {"Geometry/Model": "cylinder", "Geometry/Cylinder/Radius": 3e-4,
                                "Scan/Model": "pulse", "Scan/Pulse/Position": "0, 0",
                                "Time/End time": end, "Discretization/Refinement": refinement}
                         ).summary for end in (0.1, 10))
    assert long["steps"] < (100 if refinement == "local" else short["steps"] + 70)
    energy = long["energy_J"]
    assert energy["to_platform"] == pytest.approx(energy["absorbed"], 1e-3)
