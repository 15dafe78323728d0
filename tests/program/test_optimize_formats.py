"""An optimized path, in the format that it came in, reads back as the scan table does."""
import numpy as np
import pytest
from conftest import read_columns, read_rows
from test_optimize import STEEL, optimize

# Two layers of two lines, in mm, with the top at z = 0. Each has a dark start.
LINES = [((-0.25, y, z), (0.25, y, z)) for z in (-0.04, 0) for y in (-0.04, 0.04)]
BLOCK = {**STEEL, "Geometry/Model": "box", "Geometry/Box/Size": "1e-3, 0.8e-3, 0.6e-3",
         "Scan/Model": "file", "Scan/File/Shift": "0.5e-3, 0.4e-3, 0.6e-3",
         "Optimization/Highest interlayer temperature": 330, "Discretization/Accuracy": 0.05}


def mode_rows(unit, power):
    def place(point):
        return " ".join(f"{unit * x:g}" for x in point)

    return "".join(f"1 {place(start)} 0 1e-4\n0 {place(end)} {power} 0.6\n" for start, end in LINES)


def event_rows():
    return "".join(", ".join(f"{1e-3 * x:g}" for x in (n + delay, *point)) + f", {factor}\n"
                   for n, line in enumerate(LINES)
                   for point, delay, factor in zip(line, (0, 0.8), (1, 0)))


def cli(*layers):
    return ("$$HEADERSTART\n$$ASCII\n$$UNITS/0.01\n$$HEADEREND\n$$GEOMETRYSTART\n"
            + "".join(f"$$LAYER/{z}\n{strokes}" for z, strokes in layers) + "$$GEOMETRYEND\n")


def assert_reads_back(saiga, settings, result, also=()):
    assert "read back" not in result.errors
    names = [result.folder / name for name in result.found["path_files"]]
    settings = {**settings, "Scan/File/More names": ", ".join(map(str, names[1:])),
                **dict.fromkeys(["Scan/File/Name", *also], names[0])}
    checked = saiga(None, settings, command="check")
    path = read_columns(checked.folder / "path.csv")
    lit, expected = (rows[rows["power_W"] > 0] for rows in (path, result.path))
    assert len(set(lit["power_W"])) > 4
    for column in lit.dtype.names:
        assert lit[column] == pytest.approx(expected[column], rel=1e-9, abs=1e-13)
    assert path["time_s"].max() == pytest.approx(result.path["time_s"].max())
    return checked


@pytest.mark.parametrize("text, settings", [
    ("Mode X(mm) Y(mm) Z(mm) Pmod Time(s)\n" + mode_rows(1, 1), {}),
    ("Mode X(m) Y(m) Z(m) Power(W) tParam\n" + mode_rows(1e-3, 170), {}),
    ("Mode X Y Z Power tParam\n" + mode_rows(1e3, 170),
     {"Scan/File/Format": "additivefoam", "Scan/File/Length unit": "um"}),
    ("Number of path segments\n8\nMode x y z pmod param\n" + mode_rows(1e-3, 2),
     {"Scan/File/Powers": 85}),
    (event_rows(), {})], ids=["3dthesis", "additivefoam", "microns", "segments", "events"])
def test_other_programs_paths(saiga, text, settings):
    settings = {**BLOCK, **settings, "Scan/File/Name": saiga.write("Path.txt", text)}
    result = optimize(saiga, None, settings)
    assert result.found["path_files"] == ["optimized_Path.txt"] and result.found["added_pause_s"] > 0
    assert_reads_back(saiga, settings, result)
    assert (saiga.folder / "Path.txt").read_text() == text


def test_two_lasers_in_cli_files_with_delays_and_exposures(saiga):
    hatch = "$$HATCHES/1,3,-25,-20,25,-20,25,-12,-25,-12,0,0,0,0\n"
    other = ("$$POWER/0\n$$HATCHES/2,1,0,9,5,9\n"
             "$$POWER/150\n$$SPEED/500\n$$POLYLINE/2,2,3,-25,20,0,22,25,20\n")
    settings = {**BLOCK, "Scan/File/Name": saiga.write("a.cli", cli((-8, hatch), (-4, ""), (0, hatch))),
                "Scan/File/More names": saiga.write("b.cli", cli((-8, other), (0, other))),
                "Scan/Jumps/Delay": 5e-5, "Scan/Layers/Recoat time": 1e-3,
                "Scan/File/Exposure time": 1e-4}
    result = optimize(saiga, None, settings)
    assert result.found["added_pause_s"] > 0
    assert_reads_back(saiga, settings, result)


@pytest.mark.parametrize("strokes", ["all", "hatches"])
def test_a_cli_file_stays_the_part_that_it_was(saiga, strokes):
    layer = "$$POLYLINE/1,1,5,0,0,50,0,50,40,0,40,0,0\n$$HATCHES/1,2,8,16,42,16,42,24,8,24\n"
    file = saiga.write("both.cli", cli(*((4 * n, layer) for n in range(1, 9))))
    settings = {**STEEL, "Geometry/Model": "slices", "Geometry/Slices/Name": file, "Scan/Model": "file",
                "Scan/File/Name": file, "Scan/File/First layer": -1, "Scan/File/Strokes": strokes,
                "Discretization/Accuracy": 0.1}
    result = optimize(saiga, None, settings)
    checked = assert_reads_back(saiga, settings, result, also=["Geometry/Slices/Name"])
    assert checked.summary["volume_m3"] == pytest.approx(0.5 * 0.4 * 0.32e-9)

    # A stroke that was edited would no longer join the one before it.
    text = (result.folder / "optimized_both.cli").read_text()
    lines = text.splitlines()
    del lines[np.flatnonzero([line.startswith("$$HATCHES/1,1,") for line in lines])[1]]
    saiga.refuses(None, {**settings, "Scan/File/Name": saiga.write("edited.cli", "\n".join(lines))},
                  "edited.cli:", "saiga pieces", command="check")


def test_only_the_path_before_the_end_time_changes(saiga):
    settings = {**BLOCK, "Scan/File/Name": saiga.write("events.inp", event_rows()),
                "Time/End time": 9e-4}
    result = optimize(saiga, None, settings)
    later = result.path[(result.path["time_s"] > 9e-4) & (result.path["power_W"] > 0)]
    assert list(later["power_W"]) == [170] * 3
    assert {row["layer"] for row in read_rows(result.folder / "depths.csv")} == {"1"}


def test_public_files_read_back(saiga, public_data):
    """Only their first vectors are optimized, but the whole of each is written."""
    for name in sorted((public_data / "scan").glob("*/*")):
        if name.suffix == ".inp" or "5_axis" in name.name or "HourGlass" in name.name:
            continue  # Their first vectors are far too long, or they are refused.
        settings = {**STEEL, "Geometry/Box/Size": "0.6, 0.6, 0.3", "Geometry/Model": "box",
                    "Scan/Model": "file", "Scan/File/Name": name, "Scan/File/Shift": "0.3, 0.3, 0.1",
                    "Discretization/Accuracy": 0.2}
        if name.parent.name == "additivefoam":
            settings["Scan/File/Format"] = "additivefoam"
        result = optimize(saiga, None, {**settings, "Time/End time": 1.1e-4})
        assert result.found["path_files"] and "read back" not in result.errors, name
