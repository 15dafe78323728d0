"""Other projects' files, against facts that are computed here or come with them."""
import csv
import math
import struct
import xml.etree.ElementTree as xml

import numpy as np
import pytest
from conftest import NO_MAPS
from part_files import cli, sliced
from scipy.interpolate import BSpline

REFUSED = {"butterfly_bdry": "curves", "lake": "folds", "twisted_fichera": "no flat bottom",
           "two_squares_linear_non_matching": "do not match"}
COARSE = {"Discretization/Accuracy": 0.1, **NO_MAPS}


def test_every_geometry_runs_or_is_refused(saiga, public_data):
    with open(public_data / "geometry/FACTS.tsv") as file:
        facts = list(csv.DictReader(file, delimiter="\t"))
    for row in facts:
        name = public_data / "geometry" / row["file"]
        settings = {"Geometry/Model": "file", "Geometry/File/Name": name, **COARSE,
                    "Geometry/File/Unit": "mm", "Geometry/File/Height": 1e-3,
                    "Scan/Contour/Offset": 6e-5, "Time/End time": 1e-3}
        if name.stem in REFUSED:
            saiga.refuses(None, settings, REFUSED[name.stem], name.name)
            continue
        result = saiga(None, settings)
        assert 1e9 * result.summary["volume_m3"] == pytest.approx(float(row["area_or_volume"]), 1e-6)
        assert result.imbalance() < 0.005, name


def mode_facts(text, unit):
    here, length, duration = None, 0, 0
    for mode, *point, power, value in np.array([line.split() for line in text.splitlines()
                                                if line[:2].strip() in ("0", "1")], float):
        way = 0 if mode else unit * math.dist(point, here)
        length += way * (power > 0)
        duration += value if mode else way / value
        here = point
    return length, duration


def cli_strokes(data):
    """(z, points, is_hatch, speed), in m."""
    header, body = data.split(b"$$HEADEREND")
    unit, speed, z = 1e-3 * float(header.split(b"$$UNITS/")[1].split()[0]), 0.5, 0
    while b"$$BINARY" in header and len(body) > 2:
        code, body = struct.unpack_from("<H", body)[0], body[2:]
        layout = "<" + {127: "f", 128: "H", 129: "3H", 130: "3i", 131: "2H", 132: "2i"}[code]
        head, body = struct.unpack_from(layout, body), body[struct.calcsize(layout):]
        if code < 129:
            z = unit * head[0]
            continue
        points = np.frombuffer(body, "<i2" if code % 2 else "<f4", head[-1] * (4 if code > 130 else 2))
        body = body[points.nbytes:]
        yield z, unit * points.reshape(-1, 2).astype(float), code > 130, speed
    for line in body.decode().split() if b"$$ASCII" in header else []:
        name, _, numbers = line.partition("/")
        z = unit * float(numbers) if name == "$$LAYER" else z
        speed = 1e-3 * float(numbers) if name == "$$SPEED" else speed
        if skip := {"$$POLYLINE": 3, "$$HATCHES": 2}.get(name):
            yield z, unit * np.array(numbers.split(",")[skip:], float).reshape(-1, 2), skip == 2, speed


def cli_facts(data):
    length = duration = 0
    for _, points, is_hatch, speed in cli_strokes(data):
        way = np.hypot(*np.diff(points, axis=0).T)[::2 if is_hatch else 1].sum()
        length, duration = length + way, duration + way / speed
    return length, duration


def test_every_scan_file_is_read_or_refused(saiga, public_data):
    for name in sorted((public_data / "scan").glob("*/*")):
        settings = {"Geometry/Model": "box", "Geometry/Box/Size": "3, 3, 2", "Scan/Model": "file",
                    "Scan/File/Name": name, "Scan/File/Shift": "1, 1, 1", **COARSE}
        if "5_axis" in name.name:
            saiga.refuses(None, settings, "five-axis")
            continue
        if "HourGlass" in name.name:
            saiga.refuses(None, settings, "claims 7995 rows, but the file has 7996")
            settings["Scan/File/Check row count"] = "false"
        if name.suffix == ".cli":
            facts = cli_facts(name.read_bytes())
            settings.update({"Scan/Jumps/Speed": 1e6, "Scan/Layers/Recoat time": 0})
        elif name.suffix == ".inp":
            rows = np.loadtxt(name, delimiter=",")
            facts = np.linalg.norm(np.diff(rows[:, 1:4], axis=0), axis=1).sum(), rows[-1, 0]
        else:
            facts = mode_facts(name.read_text(), 1e-3 if name.parent.name == "3dthesis" else 1)
        if name.parent.name == "additivefoam":
            settings["Scan/File/Format"] = "additivefoam"
        summary = saiga(None, settings, command="check").summary
        assert (summary["lit_length_m"], summary["process_time_s"]) == pytest.approx(facts, 1e-5), name


def test_every_cli_file_is_a_part_or_says_why_not(saiga, public_data):
    for name in sorted(public_data.glob("scan/openvectorformat/*.cli")):
        settings = {"Geometry/Model": "slices", "Geometry/Slices/Name": name, "Scan/Model": "file",
                    "Scan/File/Name": name, **COARSE}
        if name.stem.endswith("_vs"):
            saiga.refuses(None, settings, "hatches but no outline", command="check")
            continue
        strokes = list(cli_strokes(name.read_bytes()))
        thickness = np.diff(sorted({z for z, *_ in strokes})).mean()
        volume = saiga(None, settings, command="check").summary["volume_m3"]
        if "blocksupport" in name.name:  # The walls overlap where they cross.
            assert 0.95 < volume / (cli_facts(name.read_bytes())[0] * 1e-4 * thickness) < 1
        else:
            areas = [np.cross(points[:-1], points[1:]).sum() / 2 for _, points, is_hatch, _ in strokes
                     if not is_hatch or name.stem.endswith("_vk")]
            assert volume == pytest.approx(abs(sum(areas)) * thickness, rel=1e-3, abs=0), name


def test_the_frustum_is_part_and_scan(saiga, public_data):
    name = public_data / "scan/openvectorformat/frustrum_ASCII.cli"
    result = saiga(None, {"Geometry/Model": "slices", "Geometry/Slices/Name": name, **NO_MAPS,
                          "Scan/Model": "file", "Scan/File/Name": name, "Scan/File/First layer": -2})
    assert result.summary["layers"] == 2 and result.imbalance() < 0.005


def test_an_outline_from_curves_is_hatched(saiga, public_data):
    curves = []
    for node in xml.parse(public_data / "geometry/gismo/butterfly_bdry.xml").findall("Geometry"):
        knots = np.array(node.find(".//KnotVector").text.split(), float)
        points = np.array(node.find("coefs").text.split(), float).reshape(-1, 2)
        curves.append((2, 5 * BSpline(knots, points, 3)(np.linspace(knots[0], knots[-1], 100))))
    result = saiga(None, {**sliced(saiga, cli([curves] * 2, 1)), "Scan/Model": "hatch", **COARSE,
                          "Scan/Hatch/Spacing": 1e-3})
    assert result.summary["volume_m3"] == pytest.approx(2.0806809 * 50e-9, 1e-3)
    assert result.imbalance() < 0.01
