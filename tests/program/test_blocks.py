"""Other materials, beams and paths against image series."""
import numpy as np
import pytest
from conftest import NO_MAPS, on_box, scan_table
from exact import Block, at_speed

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


@pytest.mark.parametrize("refinement", ["windows", "local"])
def test_a_long_recoat_takes_few_steps_and_drains_the_heat(saiga, refinement):
    short, long = (saiga(None, {"Geometry/Model": "cylinder", "Geometry/Cylinder/Radius": 3e-4,
                                "Scan/Model": "pulse", "Scan/Pulse/Position": "0, 0",
                                "Time/End time": end, "Discretization/Refinement": refinement}
                         ).summary for end in (0.1, 10))
    assert long["steps"] < (100 if refinement == "local" else short["steps"] + 70)
    energy = long["energy_J"]
    assert energy["to_platform"] == pytest.approx(energy["absorbed"], 1e-3)
