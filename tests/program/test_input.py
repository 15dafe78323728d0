"""Bad input, text as people save it, and other programs' scan files."""
import json
import math
import struct

import numpy as np
import pytest
from conftest import REFERENCE, on_box, read_columns, scan_table

TABLE = "time_s,x_mm,y_mm,power_W\n0,0.5,0.5,100\n0.002,1.5,0.5,50.5\n0.003,1.5,1.25,0\n"
BOX = (2e-3, 2e-3, 1e-3)


def path_of(saiga, content, **more):
    settings = {**on_box(BOX, saiga.write("scan", content)), "Discretization/Accuracy": 0.2,
                **{f"Scan/File/{name}": value for name, value in more.items()}}
    return saiga(None, settings, command="check")


@pytest.mark.parametrize("settings, phrases", [
    ({"Laser/Powr": 1}, ["Laser/Power"]),
    ({"Material/Power": 1}, ["Laser/Power"]),
    ({"Material/Density": -1}, ["Material/Density"]),
    ({"Laser/Absorptivity": "nan"}, ["Laser/Absorptivity"]),
    ({"Scan/File/Name": "nowhere.csv"}, ["nowhere.csv"]),
    ({"Output/Probes": "1, 1, 2"}, ["probe 0", "mm for m"]),
    ({"Geometry/Model": "box", "Geometry/Box/Size": "5e-4, 5e-4, 1e-3"}, ["scan.csv:2", "outside"]),
    ({"Discretization/Wall cell size": 1e-8}, ["Wall cell size", "limit"]),
    ({"Laser/Pulse interval": 1e-10, "Analytic field/History": "complete"}, ["pulses", "limit"]),
    ({"Output/Probe interval": 1e-15}, ["Probe interval", "limit"]),
    ({"Additional shared libraries": "nowhere.so"}, ["nowhere.so", "no such library"]),
])
def test_bad_input_leaves_earlier_results_alone(saiga, settings, phrases):
    output = saiga.folder / "earlier"
    output.mkdir()
    (output / "probes.csv").write_text("kept")
    saiga.refuses("contour", settings, *phrases, output=output)
    assert [file.read_text() for file in output.iterdir()] == ["kept"]


def test_a_mistake_in_a_prm_file_names_its_line(saiga):
    case = saiga.write("case.prm", "subsection Laser\n  set Speed = 1\n  set Sped = 2\nend\n")
    saiga.refuses(case, {}, "case.prm:3", "Speed")


def test_a_parameter_without_effect_is_pointed_out(saiga):
    assert "Scan/Hatch/Angle has no effect" in saiga("single_pulse", {"Scan/Hatch/Angle": 9}).errors


@pytest.mark.parametrize("content", [
    TABLE.encode("utf-8-sig"), TABLE.replace("\n", "\r\n").encode("utf-16"),
    ("Süd 20 µm\n\n" + TABLE).encode("cp1252"), TABLE.replace(",", "\t").upper(),
    TABLE.replace(",", ";").replace(".", ","), TABLE.replace("\n", "\n,,,\n"),
    TABLE.replace(",", " ,") + "# the end, 1, 2\n",
], ids=["bom", "utf-16", "title", "tabs", "semicolons", "blank rows", "blanks"])
def test_saved_tables_give_the_clean_result(saiga, content):
    paths = [(path_of(saiga, text).folder / "path.csv").read_text() for text in (content, TABLE)]
    assert paths[0] == paths[1]


def test_a_saved_prm_file_gives_the_clean_result(saiga):
    text = (REFERENCE / "single_pulse/case.prm").read_text().replace("Model = file", "model = FILE")
    text = text.replace("scan.csv", str(REFERENCE / "single_pulse/scan.csv"))
    found = saiga(saiga.write("case.prm", text.replace("\n", "\r\n").encode("utf-16")))
    assert (found.probes == saiga("single_pulse").probes).all()


@pytest.mark.parametrize("content, phrases", [
    (TABLE.replace("0.003", "0.001"), ["scan:4", "backwards"]),
    (TABLE.replace("50.5", "NaN"), ["scan:3", "finite"]),
    (TABLE.replace("0.002", "#DIV/0!"), ["scan:3", "finite"]),
    (TABLE.replace("50.5", "50,5"), ["scan:3", "cells"]),
    (TABLE.replace("_mm", "_m"), ["scan:2", "mm"]),
    ("track," + TABLE.replace("\n0", "\na,0").replace("a,0.002", "#2,0.002"), ["scan:3", "label"]),
    ("track," + TABLE.replace("\n0", "\na,0") + "Total,1,1,1,1\n", ["sum up"]),
    ("Number\n1\nMode x y z pmod param\n0 1 0 0 1 8 mm per s really\n", ["scan:4", "10 cells"]),
    ("Mode X Y Z Power Param\n1 0 0 0 0 0\n0 0.002 0 0 100 0.8\n", ["Scan/File/Format"]),
    ("Number\n3\nMode x y z pmod param\n1 0 0 0 0 1\n0 1 0 0 1 1\n", ["scan:2", "claims 3 rows"]),
    ("Number\n9000000000000\nMode x y z pmod param\n1 0 0 0 0 1\n", ["scan:2", "limit"]),
    ("0.1, 0, 0, 0, 1, 0, 0, 0, 1\n1, 0.5, 0, 0, 1, 0, 0, 0, 0\n", ["scan:1", "five-axis"]),
    (b"$$HEADERSTART\n$$BINARY\n$$UNITS/1\n$$HEADEREND" + struct.pack("<HfH2i", 127, 1, 132, 1, 2**30),
     ["layer 1", "claims"]),
])
def test_bad_scan_files_name_the_line(saiga, content, phrases):
    saiga.refuses(None, on_box(BOX, saiga.write("scan", content)), *phrases)


@pytest.mark.parametrize("form, content", [
    ("automatic", "Mode\tX(mm)\tY(mm)\tZ(mm)\tPmod\tTime(s)\n1 .5 .5 0 0 0\n0 1.5 .5 0 2 .5\n"),
    ("additivefoam", "Mode X Y Z Power Param\n1 5e-4 5e-4 0 0 0\n0 15e-4 5e-4 0 165 0.5\n"),
    ("additivefoam", "1 5e-4 5e-4 0 0 0 # to the start, at 0, 0\n0 15e-4 5e-4 0 165 0.5 # a b c\n"),
    ("automatic", "Number of path segments\n2\nMode x y z pmod param\n1 5e-4 5e-4 0 0 0\n"
                  "0 15e-4 5e-4 0 2 0.5\nSCAN_PATH_END\n"),
    ("adamantine event series", "0, 5e-4, 5e-4, 0, 2\n2e-3, 15e-4, 5e-4, 0, 0\n"),
    ("automatic", "// note //$$HEADERSTART\n$$ASCII\n$$UNITS/.001\n$$HEADEREND\n$$LAYER/0\n"
                  "$$POWER/165\n$$SPEED/500\n$$HATCHES/1,1,500,500,1500,500\n$$GEOMETRYEND\n"),
])
def test_formats_give_the_same_track(saiga, form, content):
    path = read_columns(path_of(saiga, content, Format=form, Shift="0, 0, 1e-3").folder / "path.csv")
    assert np.allclose(path.tolist(), [(0, 5e-4, 5e-4, 1e-3, 165, 0), (2e-3, 15e-4, 5e-4, 1e-3, 0, 0)])


def test_a_beam_on_the_rim_spills_half(saiga):
    scan = saiga.write("scan.csv", scan_table([(0, 8e-4, 0, 100), (2e-4, 9e-4, 0, 0)]))
    energy = saiga(None, on_box(BOX, scan)).summary["energy_J"]
    assert energy["spilled"] == pytest.approx(energy["absorbed"] / 2, 1e-5)


def test_patterns_have_the_lengths_of_their_geometry(saiga):
    def check(**settings):
        return saiga(None, {"Geometry/Model": "cylinder", "Discretization/Accuracy": 0.2,
                            **settings}, command="check").summary

    assert check()["lit_length_m"] == pytest.approx(2 * math.pi * 9e-4, 1e-3)
    hatch = check(**{"Scan/Model": "hatch", "Scan/Hatch/Spacing": 2e-5, "Scan/Hatch/Angle": 31,
                     "Scan/Layers/Thickness": 2.5e-4, "Scan/Layers/Recoat time": 5})
    assert hatch["lit_length_m"] == pytest.approx(4 * math.pi * 9e-4**2 / 2e-5, 5e-3)
    assert hatch["layers"] == 4 and 15 < hatch["process_time_s"] < 16.1


@pytest.mark.parametrize("content", [
    "# power 200 speed 0.5 hatch 0.1 layer 0.05\n" + TABLE,
    "# Columns: time_s, x_mm, y_mm, power_W\n" + TABLE, "# a title\n# " + TABLE,
    TABLE.replace("power_W", "power_W,x_speed")])
def test_comments_and_other_columns_change_nothing(saiga, content):
    paths = [(path_of(saiga, text).folder / "path.csv").read_text() for text in (content, TABLE)]
    assert paths[0] == paths[1]


def test_dark_layers_count_and_the_written_path_keeps_them(saiga):
    rows = [(0, 1, 1, .4, 50), (1e-4, 1, 1, .40002, 50), (2e-4, 1, 1, .4, 0), (.1, 1, 1, .6, 0),
            (.2, 1, 1, .8, 50), (.2001, 1, 1, .8, 0), (.3, 1, 1, 1, 0), (.5, 1, 1, 1, 0)]
    first = path_of(saiga, scan_table(rows, "time_s,x_mm,y_mm,z_mm,power_W"))
    for result in first, path_of(saiga, (first.folder / "path.csv").read_text()):
        assert (result.summary["layers"], result.summary["process_time_s"]) == (4, 0.5)


def test_a_mistyped_cli_command_is_refused(saiga):
    text = "$$HEADERSTART\n$$UNITS/1\n$$HEADEREND\n$$LAYER/1\n$$POWR/9\n$$HATCHES/1,1,1,1,2,1\n"
    saiga.refuses(None, on_box(BOX, saiga.write("scan", text)), "scan:5", "power")


def test_16_bit_coordinates_are_unsigned_if_the_header_says_so(saiga):
    def lit_length(dimension, **more):
        data = b"$$HEADERSTART\n$$BINARY\n$$UNITS/4e-5\n" + dimension + b"$$HEADEREND"
        data += struct.pack("<9H", 128, 25000, 131, 1, 1, 20000, 9000, 45000, 9000)
        return saiga(None, on_box(BOX, saiga.write("scan", data)), command="check", **more)

    assert lit_length(b"$$DIMENSION/0,0,0,2,2,1\n").summary["lit_length_m"] == pytest.approx(1e-3)
    assert "$$DIMENSION" in lit_length(b"", status=2).errors


def test_a_folder_with_a_comma_may_hold_lists_of_files(saiga):
    (saiga.folder / "a, b").mkdir()
    saiga.write("a, b/scan.csv", TABLE)
    case = saiga.write("a, b/case.prm", "set Scan/File/More names = scan.csv\n")
    first = saiga(case, on_box(BOX, case.with_name("scan.csv")), command="check")
    assert saiga(first.folder / "parameters.prm", command="check").summary["lasers"] == 2


def test_files_beside_the_results_are_kept(saiga):
    names = ["checkpoint.bak", "summary.json.1", "report.html.old", "solidification.csv.gz"]
    kept = [saiga.write(name, TABLE) for name in names + ["path.csv"]]
    settings = {**on_box(BOX, kept[-1]), "Time/End time": 1e-4}
    summary = saiga(None, settings, output=saiga.folder).summary
    assert saiga(None, settings, output=saiga.folder, command="check").summary["steps"] == 0
    assert all(file.read_text() == TABLE for file in kept)
    assert json.loads((saiga.folder / "last_run/summary.json").read_text()) == summary


def test_a_layer_whose_mesh_is_too_large_is_found_and_loses_nothing(saiga):
    rows = [(n + t, 1, y, z, watts) for n, (y, z) in enumerate([(1, .8), (.03, .9), (1, 1)])
            for t, watts in [(0, 50), (1e-5, 0)]]
    scan = saiga.write("scan", scan_table(rows, "time_s,x_mm,y_mm,z_mm,power_W"))
    settings = on_box(BOX, scan, [(1e-3, 0, 8e-4)], **{"Output/Probe interval": 0.1,
                                                       "Discretization/Refinement": "local"})
    limited, output = {**settings, "Discretization/Cell limit": 300}, saiga.folder / "stopped"
    saiga.refuses(None, limited, "layer 2", command="check")
    saiga.refuses(None, limited, "layer 2", "--resume", output=output, ranks=2)
    resumed = saiga(None, settings, output=output, options=["--resume"])
    assert "no checkpoint" not in resumed.errors
    assert np.allclose(resumed.probes.tolist(), saiga(None, settings).probes.tolist(), 1e-8)
