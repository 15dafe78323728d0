"""The units, layers and oddities of other programs' scan files."""
import random

import numpy as np
import pytest
from conftest import on_box, read_columns, scan_table
from test_input import BOX, path_of

THESIS, FOAM = "Mode X(mm) Y(mm) Z(mm) Pmod tParam\n", "Mode X(m) Y(m) Z(m) Power(W) tParam\n"
BARE = "Mode x y z pmod param\n"


def track(unit=1, power=1, speed=0.5, tail=""):
    """1 mm on the top of the box, with lengths in units of this many metres."""
    x0, x1, y, z = (f"{value / unit:.15g}" for value in (4e-4, 14e-4, 5e-4, 1e-3))
    return f"1 {x0} {y} {z} 0 0{tail}\n0 {x1} {y} {z} {power} {speed}{tail}\n"


def counted(rows, count=2, header=BARE):
    return f"Number of path segments\n{count}\n{header}{rows}"


def assert_is_track(result, power=82.5):
    path = read_columns(result.folder / "path.csv").tolist()
    exact = [(0, 4e-4, 5e-4, 1e-3, power, 0), (2e-3, 14e-4, 5e-4, 1e-3, 0, 0)]
    assert np.allclose(path, exact, 1e-9, 0)


def settings_of(saiga, content, settings):
    return {**on_box(BOX, saiga.write("scan", content)),
            **{f"Scan/File/{name}": value for name, value in settings.items()}}


@pytest.mark.parametrize("content, settings", [
    (FOAM + track(power=82.5), {}),
    (FOAM.replace("(m)", " [mm]") + track(1e-3, 82.5), {}),
    (THESIS.replace("mm", "m") + track(), {}),
    (THESIS.replace("tParam", "Vel(m/s)/Time(s)") + track(1e-3), {"Format": "3dthesis"}),
    ("Mode X(um) Y(um) Z(um) Power(kW) Vel(mm/s)/Time(ms)\n" + track(1e-6, 0.0825, 500), {}),
    ("Mode X Y Z Power Speed\n- mm mm mm W mm/s\n" + track(1e-3, 82.5, 500), {}),
    (THESIS.replace("Pmod", "Power(%)") + track(1e-3, 100), {}),
    (counted(track(1e-3), header=THESIS), {}),
    (counted(track(1e-3, speed=500)), {"Length unit": "mm", "Speed unit": "mm/s"}),
    (BARE + track(speed=30), {"Format": "3dthesis", "Length unit": "m", "Speed unit": "m/min"}),
    ("0, .4, .5, 1, 1\n2e-3, 1.4, .5, 1, 0\n", {"Length unit": "mm"}),
    ("t (ms), x (mm), y (mm), z (mm), factor\n0, .4, .5, 1, 1\n2, 1.4, .5, 1, 0\n", {}),
    (counted(track() + "SCAN_PATH_END\n", 3), {}),
    (counted(track() + "SCAN_PATH_END\n", 10**9), {}),
    (BARE + track(), {"Format": "adamantine segment"}),
    (THESIS + track(1e-3, tail="\t# from 1, 2"), {}),
    (THESIS + track(1e-3, tail=" // a; b"), {}),
    (THESIS + track(1e-3, tail=" contour, first pass"), {}),
    (THESIS.replace("\n", " Layer\n") + track(1e-3, tail=" 7"), {}),
])
def test_units_and_tails_give_the_same_track(saiga, content, settings):
    result = path_of(saiga, content, **settings)
    assert_is_track(result)
    assert result.errors == ""


@pytest.mark.parametrize("content, settings, phrases", [
    (FOAM + track(power=195), {"Format": "3dthesis"}, ["scan:1", "X(m)"]),
    (FOAM + track(power=195), {"Format": "adamantine segment"}, ["scan:1", "Power(W)"]),
    (THESIS + track(1e-3), {"Format": "additivefoam"}, ["scan:1", "X(mm)"]),
    (THESIS + track(1e-3), {"Format": "adamantine segment"}, ["scan:1", "X(mm)"]),
    (THESIS + track(1e-3), {"Format": "table"}, ["scan:1", "Scan/File/Format"]),
    (THESIS + track(1e-3), {"Length unit": "m"}, ["scan:1", "Length unit"]),
    (THESIS.replace("X(mm) Y(mm)", "Y(mm) X(mm)") + track(1e-3), {}, ["scan:1", "order"]),
    (THESIS + "n/a ? ? 1 0 0\n" + track(1e-3), {}, ["scan:2", "mode is 'n/a'"]),
    (BARE + track(), {"Format": "additivefoam"}, ["scan:1", "factors"]),
    (BARE + track(), {}, ["adamantine segment", "3dthesis", "additivefoam"]),
    (counted(track(1e-3)), {}, ["Length unit"]),
    (counted(track() + "SCAN_PATH_END\n", 1), {}, ["scan:2", "claims 1 rows"]),
])
def test_contradictions_are_refused(saiga, content, settings, phrases):
    saiga.refuses(None, settings_of(saiga, content, settings), *phrases)


def cli_scan(*layers):
    """Each layer is its height in mm and its commands."""
    return "$$HEADERSTART\n$$ASCII\n$$UNITS/1\n$$HEADEREND\n$$GEOMETRYSTART\n" + "".join(
        f"$$LAYER/{z}\n" + "".join(f"$${command}\n" for command in commands)
        for z, *commands in layers) + "$$GEOMETRYEND\n"


HATCH = "HATCHES/1,1,0.4,0.5,1.4,0.5"


@pytest.mark.parametrize("content, phrases", [
    (THESIS + track(1e-3, 200), ["scan:3", "16500 W", "Laser/Power = 1"]),
    (THESIS + track(1e-3, 20), ["scan:3", "Laser/Power = 1"]),
    (FOAM + track(), ["scan:3", "1 W", "unusually low"]),
    (counted(track(speed=500)), ["scan:5", "500 m/s", "Speed unit"]),
    (counted(track(power=0, speed=500) + "1 1e-3 1e-3 1e-3 1 1e-4\n", 3), ["scan:5", "500 m/s"]),
    (scan_table([(0, 4e-4, 5e-4, 0.2), (2e-3, 14e-4, 5e-4, 0)]), ["scan:2", "0.2 W"]),
    (scan_table([(0, 4e-4, 5e-4, 200), (2e-6, 14e-4, 5e-4, 0)]), ["scan:2", "500 m/s"]),
    (cli_scan((1, "SPEED/2", HATCH)), ["scan:8", "0.002 m/s", "Speed unit"]),
    (THESIS + track(1e-3, 0), ["never lit"]),
])
def test_an_implausible_power_or_speed_gets_a_warning(saiga, content, phrases):
    errors = path_of(saiga, content).errors
    assert all(phrase in errors for phrase in phrases), errors


@pytest.mark.parametrize("name, value", [("Laser/Power", 0.2), ("Laser/Speed", 80)])
def test_an_implausible_laser_gets_a_warning(saiga, name, value):
    assert f"{name}: {value}" in saiga(None, {name: value}, command="check").errors


@pytest.mark.parametrize("header", [THESIS, THESIS.replace("Pmod", "Power(W)")])
def test_factors_may_be_watts_on_a_power_of_one(saiga, header):
    settings = settings_of(saiga, header + track(1e-3, 200), {"Format": "3dthesis"})
    result = saiga(None, {**settings, "Laser/Power": 1}, command="check")
    assert_is_track(result, 200)
    assert result.errors == ""


@pytest.mark.parametrize("content, phrase", [
    (counted(track(speed=-0.5)), "scan:5: the speed is negative"),
    (THESIS + track(1e-3, tail=" 3 4"), "scan:2: numbers after the sixth"),
    ((THESIS + track(1e-3, tail=" 3")).replace(" ", ","), "scan:2: numbers after the sixth"),
    (THESIS + track(1e-3) + "1 0 0 10 0 0.001\n", "scan:4: the dark beam parks"),
    (THESIS + track(1e-3) + "0 1.4 0.5 10 0 1\n0 0 0 10 0 1\n", "the dark beam parks"),
    (scan_table([(0, .4, .5, 1, 82.5), (2e-3, 1.4, .5, 1, 0), (1, 0, 0, 9, 0)],
                "time_s,x_mm,y_mm,z_mm,power_W"), "scan:4: the dark beam parks"),
])
def test_what_is_passed_over_gets_a_warning(saiga, content, phrase):
    result = path_of(saiga, content)
    assert_is_track(result)
    assert phrase in result.errors


def test_a_lit_beam_above_the_part_is_refused(saiga):
    saiga.refuses(None, settings_of(saiga, THESIS + track(1e-3) + "1 1 1 10 1 1e-3\n", {}), "z = 0.01")


def test_cli_speeds_take_a_unit(saiga):
    assert_is_track(path_of(saiga, cli_scan((1, "SPEED/0.5", HATCH)), **{"Speed unit": "m/s"}))


@pytest.mark.parametrize("top", [[], ["POLYLINE/1,1,4,0,0,1,0,1,1,0,0"], ["HATCHES/1,0"]])
def test_the_top_layer_is_the_last_with_something_to_scan(saiga, top):
    content = cli_scan((0.9, HATCH), (1, HATCH), (1.1, *top), (1.2,))
    assert_is_track(path_of(saiga, content, Strokes="hatches", **{"First layer": -1}))


def test_points_are_exposed_or_counted(saiga):
    content = cli_scan((1, HATCH, "HATCHES/1,2,1,1,1,1,1.2,1,1.2,1", "POLYLINE/1,2,1,1.4,1"))
    assert "scan:8: 3 strokes have no length" in path_of(saiga, content).errors
    result = path_of(saiga, content, **{"Exposure time": 1e-4})
    path = read_columns(result.folder / "path.csv")
    assert np.diff(path["time_s"]) @ path["power_W"][:-1] == pytest.approx(82.5 * 2.3e-3)
    assert result.errors == ""


@pytest.mark.parametrize("seed", range(5))
def test_each_layer_waits_for_the_slowest_laser(saiga, seed):
    draw, heights = random.Random(seed), [0.6, 0.7, 0.8, 0.9, 1]
    # Each laser leaves out two layers, and no layer is left out by all.
    lengths = [{z: draw.uniform(0.1, 1.5) for z in draw.sample(heights, 3)} for _ in range(2)]
    lengths.insert(draw.randrange(3), {z: draw.uniform(0.1, 1.5) for z in heights})
    files = [cli_scan(*((z, f"HATCHES/1,1,0.2,1,{0.2 + own[z]},1") for z in sorted(own)))
             for own in lengths]
    more = ", ".join(str(saiga.write(f"{n}.cli", files[n])) for n in (1, 2))
    path = read_columns(path_of(saiga, files[0], **{"More names": more}).folder / "path.csv")
    starts = np.cumsum([0] + [10 + max(own.get(z, 0) for own in lengths) / 500 for z in heights])
    for laser, own in enumerate(lengths):
        lit = path[(path["laser"] == laser) & (path["power_W"] > 0)]
        assert np.allclose(lit["time_s"], [starts[heights.index(z)] for z in sorted(own)], 0, 1e-9)


def test_a_pointed_part_is_told_to_scan_lower(saiga):
    content = cli_scan(*((z, f"POLYLINE/1,1,5,{-r},{-r},{r},{-r},{r},{r},{-r},{r},{-r},{-r}")
                         for z, r in [(0.1, 1), (0.2, 0.5), (0.3, 0.02)]))
    settings = {"Geometry/Model": "slices", "Geometry/Slices/Name": saiga.write("part.cli", content)}
    errors = saiga(None, {**settings, "Scan/Model": "hatch"}, status=2, command="check").errors
    assert "Scan a lower layer" in errors and "mm for m" not in errors
