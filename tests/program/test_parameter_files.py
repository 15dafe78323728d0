"""Parameter files in deal.II's three formats, and the one that a run saves."""
import json
import os
import shutil
import subprocess

import pytest
from conftest import BUILD

SCAN = "time_s,x_mm,y_mm,power_W\n0,0.5,0.5,100\n{},1.5,0.5,0\n"
CASE = ("set Geometry/Model = box\nset Geometry/Box/Size = 2e-3, 2e-3, 1e-3\nset Scan/Model = file\n"
        "set Discretization/Accuracy = 0.2\nset Output/Report = false\nset Scan/File/Name = ")
ODD_NAMES = {"no-break space": "a\u00a0b".encode(), "minus": "a\u2212b".encode(), "latin-1": b"S\xfcd",
             "zero width": "a\u200bb".encode(), "at the end": "a\u00a0".encode(), "hash": b"a#b",
             "tab": b"a\tb", "backslash": b"a\\"}


def call(*words, status=0, cwd=None):
    process = subprocess.run([BUILD / "saiga", *words], capture_output=True, text=True,
                             errors="replace", timeout=300, cwd=cwd)
    assert process.returncode == status, process.stderr
    return process


def values(case, *options):
    listed = json.loads(call("parameters", case, "--format", "json", *options).stdout)
    return {path: entry["value"] for path, entry in listed.items()}


def make_case(folder, duration=0.002):
    """Checks a case, with the results inside its folder, and returns the saved parameters."""
    folder.mkdir()
    (folder / "scan.csv").write_text(SCAN.format(duration))
    (folder / "case.prm").write_text(CASE + "scan.csv\n")
    call("check", folder / "case.prm", "--output", folder / "out")
    return folder / "out/parameters.prm"


def duration_in(results):
    return json.loads((results / "summary.json").read_text())["process_time_s"]


def test_a_backslash_before_a_blank_line_ends_the_statement(saiga):
    text = "subsection Output\n  set Directory = results\\\n\n  set Report = false\nend\n"
    found = values(saiga.write("case.prm", text))
    assert found["Output/Report"] == "false"
    assert found["Output/Directory"] == str(saiga.folder / "results")


def test_a_comment_goes_on_after_a_backslash(saiga):
    text = "subsection Output\n#  set Probes = 1,1,1; \\\n     2,1,1\nend\n"
    assert values(saiga.write("case.prm", text))["Output/Probes"] == ""
    case = saiga.write("case.prm", "# in C:\\cases\\\nset Laser/Power = 7\n")
    assert values(case)["Laser/Power"] != "7"
    assert "case.prm:2: this line is part of the comment" in call("parameters", case).stderr


def test_what_only_release_1_0_reads_is_still_read(saiga):
    (saiga.folder / "sub").mkdir()
    saiga.write("sub/laser.prm", "include power.prm\n")
    saiga.write("sub/power.prm", "Set power = 7\n")
    found = values(saiga.write("case.prm", "subsection Laser\ninclude sub/laser.prm\nend\n"
                               "set Output/Probes = 1,2,3; \\ # one\n\n# none\n 4,5,6 # two\n"
                               "set Study/Bases = a\\#b\n"))
    assert found["Laser/Power"] == "7" and found["Study/Bases"] == "a#b"
    assert found["Output/Probes"] == "1, 2, 3; 4, 5, 6"


@pytest.mark.parametrize("name, text", [
    ("case.json", '{"Laser": {"Spot radius": "7e-5"}, "Output": {"Probes": "1,2,3; 4,5,6"}}'),
    ("case.json", '{"Laser": {"Spot_20radius": {"value": 7e-5}},'
                  ' "Output": {"Probes": [[1, 2, 3], [4, 5, 6]]}}'),
    ("case.xml", "<ParameterHandler><Laser><Spot_20radius>7e-5</Spot_20radius></Laser>\n<!-- a -->"
                 "<Output><Probes><value>1,2,3; 4,5,6</value></Probes></Output></ParameterHandler>"),
])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_and_xml(saiga, name, text, encoding):
    found = values(saiga.write(name, text.encode(encoding)))
    assert float(found["Laser/Spot radius"]) == 7e-5 and found["Output/Probes"] == "1, 2, 3; 4, 5, 6"


def test_the_json_listing_is_a_parameter_file(saiga):
    listing = call("parameters", "--format", "json", "--set", "Laser/Power=7").stdout
    assert call("parameters", saiga.write("case.json", listing), "--format", "json").stdout == listing


@pytest.mark.parametrize("name, text, phrase", [
    ("case.json", '{"Laser":\n{"Power": 1,}}', "case.json:2: this is not valid JSON"),
    ("case.json", '{"Laser": {"Powr": 1}}', "Did you mean 'Laser/Power'"),
    ("case.json", '{"Laser": 1}', "That is a subsection"),
    ("case.json", '{"a":' * 100000, "limit"),
    ("case.xml", "<a>" * 100000, "limit"),
    ("case.xml", "<xml><Geometry/></xml>", "<ParameterHandler>"),
    ("case.prm", "include case.prm\n", "includes itself"),
    ("case.prm", "set Laser/Power = 1\0", "not a text file"),
    ("case.prm", "set Scan/File/More names = " + "a," * 5000, "limit"),
], ids=range(9))
def test_bad_files_are_refused(saiga, name, text, phrase):
    assert phrase in call("parameters", saiga.write(name, text), status=2).stderr


def test_files_that_include_each_other_often_are_refused(saiga):
    for n in range(8):
        case = saiga.write(f"{n}.prm", f"include {n - 1}.prm\n" * 50 if n else "")
    assert "limit" in call("parameters", case, status=2).stderr


@pytest.mark.parametrize("text", ["", "\ufeff\n# nothing\n", "subsection Laser\nend\n", "{}"])
def test_a_file_that_sets_nothing_gets_a_warning(saiga, text):
    case = saiga.write("case.prm", text)
    assert "case.prm sets nothing" in call("parameters", case, "--set", "Laser/Power=1").stderr


@pytest.mark.parametrize("name", ODD_NAMES.values(), ids=ODD_NAMES)
def test_names_of_folders_stay_byte_for_byte(tmp_path, name):
    saved = make_case(tmp_path / os.fsdecode(name))
    results = saved.parent.parent / os.fsdecode(name)
    call("check", saved, "--output", results)
    (results / "summary.json").unlink()
    call("check", results / "parameters.prm")
    assert duration_in(results) == 0.002


@pytest.mark.parametrize("name, written", [
    (b"S\xfcd", (CASE + "Süd").encode("cp1252")), ("Süd".encode(), (CASE + "Süd").encode("cp1252")),
    ("a\u00a0b".encode(), (CASE + "a\u00a0b").encode("utf-16")), (b"a b", (CASE + "a\u00a0b").encode()),
], ids=["bytes", "decoded", "utf-16", "typeset blank"])
def test_a_file_is_found_by_its_bytes_or_its_letters(saiga, name, written):
    saiga.write(os.fsdecode(name), SCAN.format(0.002))
    assert saiga(saiga.write("case.prm", written), command="check").summary["process_time_s"] == 0.002


def test_saved_parameters_follow_a_folder_that_has_moved(tmp_path):
    make_case(tmp_path / "old")
    (tmp_path / "old").rename(tmp_path / "new")
    (tmp_path / "new/out/summary.json").unlink()
    assert call("check", tmp_path / "new/out/parameters.prm").stderr == ""
    assert duration_in(tmp_path / "new/out") == 0.002 and not (tmp_path / "old").exists()


def test_another_case_in_the_old_place_is_left_alone(tmp_path):
    make_case(tmp_path / "case")
    (tmp_path / "case").rename(tmp_path / "first")
    make_case(tmp_path / "case", 0.003)
    assert "It differs from" in call("check", tmp_path / "first/out/parameters.prm").stderr
    assert (duration_in(tmp_path / "first/out"), duration_in(tmp_path / "case/out")) == (0.002, 0.003)


def test_results_or_parameters_that_move_alone_keep_their_inputs(tmp_path):
    saved = make_case(tmp_path / "case")
    shutil.copy(saved, tmp_path / "copy.prm")
    saved.parent.rename(tmp_path / "archive")
    call("check", tmp_path / "archive/parameters.prm")
    assert not saved.exists()
    call("check", tmp_path / "copy.prm")
    assert duration_in(saved.parent) == duration_in(tmp_path / "archive") == 0.002


@pytest.mark.parametrize("value",
                         ["a\nend\nset Laser/Power = 7", "a\rb", "a\\", "a\\ ", "a # b", "a\\#"])
def test_a_value_of_set_stays_one_value(saiga, value):
    option = ("--set", "Study/Bases=" + value)
    saved = saiga.write("saved.prm", call("parameters", *option).stdout)
    given = values(saiga.write("empty.prm", ""), *option)
    assert values(saved) == given and given["Study/Bases"].split() == value.split()


def test_a_list_of_files_with_stray_quotes_is_refused():
    assert "comma follows a quote" in call(
        "parameters", "--set", 'Study/More cases=a.prm, ", "b.prm', status=2).stderr


def test_a_file_name_with_a_line_break_is_refused():
    assert "line break" in call("parameters", "--set", "Scan/File/Name=a\nb", status=2).stderr
