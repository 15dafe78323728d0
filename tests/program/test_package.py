"""The installed package, as a new user meets it, and the files that we ship."""
import csv
import json
import math
import re
import shutil
import subprocess

import pytest
from conftest import BUILD, MPIRUN, NO_MAPS, ROOT, read_columns


def call(*words, **more):
    process = subprocess.run(list(map(str, words)), capture_output=True, text=True, **more)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


@pytest.fixture(scope="module")
def prefix():
    # At a fixed place, so that ccache knows the examples again.
    folder = BUILD / "package_test"
    shutil.rmtree(folder, ignore_errors=True)
    call("cmake", "--install", BUILD, "--prefix", folder / "prefix")
    return folder / "prefix"


def build_example(prefix, name, folder, edit=lambda text: text):
    """With the compiler and the flags of the library, which may be the sanitizers'."""
    source = shutil.copytree(prefix / "share/saiga" / name, prefix.parent / folder)
    for file in source.glob("*.cc"):
        file.write_text(edit(file.read_text()))
    cache = dict(re.findall(r"^(\w+):\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.M))
    flags = cache["CMAKE_CXX_FLAGS_" + cache["CMAKE_BUILD_TYPE"].upper()]
    call("cmake", "-S", source, "-B", source / "build", "-G", "Ninja",
         f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_CXX_FLAGS={flags}",
         f"-DCMAKE_CXX_COMPILER_LAUNCHER={shutil.which('ccache') or ''}")
    call("cmake", "--build", source / "build")
    return source


def test_the_installed_program_writes_its_report(prefix, tmp_path):
    output = tmp_path / '<b>"&$(touch x)'
    call(prefix / "bin/saiga", prefix / "share/saiga/prm/paper/single_pulse.prm", "--output", output,
         cwd=tmp_path)
    page = (output / "report.html").read_text()
    assert "&lt;b&gt;" in page and "<b>" not in page and page.count("<img") >= 3
    assert list(tmp_path.iterdir()) == [output]


def test_public_headers_include_only_public_ones(prefix):
    for header in (prefix / "include").glob("**/*.h"):
        for name in re.findall(r"#include <(saiga/.*)>", header.read_text()):
            assert (prefix / "include" / name).exists(), header


def test_each_part_uses_only_those_above_it():
    parts = ["base", "algebra", "spline", "geometry", "scan", "analytic", "space", "conditions",
             "correction", "windows", "fusion", "postprocess", "simulation", "estimate", "study",
             "tracks", "optimization", "commands"]
    assert set(parts) == {folder.name for folder in (ROOT / "include/saiga").iterdir()}
    for number, part in enumerate(parts):
        for file in [*ROOT.glob(f"source/{part}/**/*.*"), *ROOT.glob(f"include/saiga/{part}/**/*.h")]:
            assert set(re.findall(r"<saiga/(\w+)/", file.read_text())) <= set(parts[:number + 1])


def test_the_example_plugin(prefix, tmp_path):
    source = build_example(prefix, "example_plugin", "plugin")
    call(prefix / "bin/saiga", source / "case.prm", "--output", tmp_path,
         "--set", "Output/Report=false")
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["volume_m3"] == pytest.approx((0.64 + 0.96 + 1.44) * 1e-9 / 3)
    assert summary["hottest_corner_K"] > 310 and abs(summary["energy_imbalance"]) < 0.005
    assert summary["windows"]["solved"] > 0

    # The same with a plain postprocessor, which may look anywhere at any time.
    stored = (ROOT / "tests/stored/plugin_1.0.txt").read_text().replace("Pen ", "PathBuilder ")
    source = build_example(prefix, "example_plugin", "plugin_1.0", lambda text: stored)
    call(prefix / "bin/saiga", source / "case.prm", "--output", tmp_path,
         "--set", "Output/Report=false")
    old = json.loads((tmp_path / "summary.json").read_text())
    assert old["windows"]["solved"] > 0
    assert old["hottest_corner_K"] - 300 == pytest.approx(summary["hottest_corner_K"] - 300, 0.01)


def test_a_plugin_that_refuses_on_one_rank_ends_all(prefix, tmp_path):
    def edit(text):
        return "#include <saiga/base/ranks.h>\n" + text.replace(
            "for (std::size_t t", 'if (!ranks::is_first()) refuse("here", "too hot");\n'
            "for (std::size_t t")

    source = build_example(prefix, "example_plugin", "refusing", edit)
    process = subprocess.run([*MPIRUN, "2", prefix / "bin/saiga", source / "case.prm", "--output",
                              tmp_path], capture_output=True, text=True, timeout=600)
    assert process.returncode == 2 and process.stderr.count("here: too hot") == 1


@pytest.mark.parametrize("basis", ["spline", "lagrange", "simplex"])
def test_the_tutorial(prefix, basis):
    source = build_example(prefix, "tutorial", basis,
                           lambda text: text.replace("Basis::spline;", f"Basis::{basis};"))
    found = re.search(r"at A is (\S+)", call(source / "build/tutorial"))[1]
    assert float(found) == pytest.approx(20.8091, 0.02 if basis == "simplex" else 0.005)


def test_the_stress_tutorial(prefix, tmp_path):
    source = build_example(prefix, "thermal_stress", "stress")
    modulus, poisson, expansion = 110e9, 0.33, 9e-6

    def lift_and_stress(*settings):
        text = call(source / "build/thermal_stress", source / "case.prm", *settings, cwd=tmp_path)
        return [float(number) for number in re.findall(r"(\S+) (?:m|Pa)\b", text)]

    # By Betti's theorem, the top's mean lift depends only on the heat in the block.
    mean_rise_times_height = 0.77 * 30 * 0.8e-3 / (990 * 4420 * 0.8e-3 * 0.6e-3)
    factor = expansion * (1 + poisson) / (1 - poisson)
    assert lift_and_stress()[0] == pytest.approx(factor * mean_rise_times_height, 0.01)
    assert 'Name="displacement"' in (tmp_path / "thermal_stress.vtu").read_text()

    # A temperature that varies with z alone gives the stress E α (T - T₀) / (1 - ν) in x and y.
    wave = math.pi / 1.2e-3
    lift, stress = lift_and_stress("Laser/Absorptivity=0",
                                   f"Conditions/Initial temperature=300 + 100 * sin({wave} * z)")
    rise = 100 * math.exp(-42 / (990 * 4420) * wave ** 2 * 1.2e-3)
    assert lift == pytest.approx(factor * rise / wave, 0.01)
    assert stress == pytest.approx(modulus * expansion * rise / (1 - poisson), 0.01)


def test_the_indicator_tutorial(prefix, tmp_path):
    stubborn = """
        struct Stubborn : Sag {
          using Sag::Sag;
          static void declare_parameters(Parameters &) {}
          double estimate(int, const std::vector<const Solution *> &, const Material &) const override
          { return 1e9; }
        };
        const bool also_registered = Registry<ErrorIndicator>::add<Stubborn>("stubborn");"""
    source = build_example(prefix, "own_indicator", "indicator", lambda text: text + stubborn)
    words = [source / "case.prm", "--output", tmp_path, "--threads", "1"]
    call(source / "build/own_indicator", "study", *words, "--set", "Study/Bases=spline 2",
         "--set", "Study/Accuracies=0.1, 0.01")
    ours, theirs = (read_columns(tmp_path / name) for name in ("study.csv", "study_adaptive_sag.csv"))
    assert theirs["wall_error"][1] < min(0.01, theirs["wall_error"][0] / 2)
    assert (ours["dofs"] != theirs["dofs"]).all()
    page = (tmp_path / "report.html").read_text()
    assert "Refinement strategies" in page and "adaptive sag" in page

    # An indicator that no mesh satisfies must not refine without end.
    for setting in ("Discretization/Refinement=adaptive", "Discretization/Indicator=stubborn",
                    "Discretization/Degree=2", "Discretization/Accuracy=0.2",
                    "Output/Report=false", "Output/Fields=false"):
        words += ["--set", setting]
    process = subprocess.run([source / "build/own_indicator", *words], capture_output=True, text=True)
    assert process.returncode == 0 and process.stderr.count("not refined further") == 1


def test_the_parameter_page_is_current():
    assert call(BUILD / "saiga", "parameters", "--format", "markdown") == (
        ROOT / "doc/parameters.md").read_text(), "saiga parameters --format markdown"
    assert "Laser/Power" in json.loads(call(BUILD / "saiga", "parameters", "--format", "json"))


@pytest.mark.parametrize("case", sorted(ROOT.glob("prm/*/*.prm")), ids=lambda case: case.stem)
def test_shipped_cases_are_good_and_so_are_their_saved_parameters(saiga, case):
    first = saiga(case, {"Output/Fields": "true"}, command="check")
    saved = (first.folder / "parameters.prm").read_text()
    assert first.errors == call(BUILD / "saiga", "check", first.folder / "parameters.prm", "--quiet")
    assert (first.folder / "parameters.prm").read_text() == saved


def test_check_forecasts_each_output_and_leaves_none(saiga):
    def forecast(settings):
        result = saiga("build_200_layers", {"Output/Forecast": "true", **settings}, command="check")
        assert not (result.folder / "probes.csv").exists()
        assert not (result.folder / ".forecast").exists()
        return result.summary["forecast"]

    few = forecast({**NO_MAPS, "Time/End time": 30})
    maps = forecast({"Output/Melt pool/Enabled": "false"})
    assert 0 < few["wall_time_s"] < maps["wall_time_s"] == pytest.approx(sum(maps["times_s"].values()))
    assert maps["times_s"]["fusion"] > 100 * few["times_s"]["fusion"]
    assert min(maps["times_s"][name] for name in ("simulation", "probes", "set-up")) > 0
    assert 1e8 < few["peak_memory_bytes"] < 2e9


def test_saved_parameters_give_the_same_run(saiga):
    first = saiga("single_pulse")
    assert (saiga(first.folder / "parameters.prm").probes == first.probes).all()
    local = saiga("single_pulse", {"Discretization/Refinement": "local"})
    assert (saiga(ROOT / "tests/stored/parameters_1.0.prm").probes == local.probes).all()


def test_a_study_converges_and_names_its_reference(saiga):
    settings = {"Study/Bases": "simplex 1, spline 3", "Study/Cell sizes": "100e-6, 35e-6",
                "Study/Refinements": "graded", "Study/More cases": "", "Output/Report": "true"}
    case = ROOT / "prm/paper/convergence_study.prm"
    folder = saiga(case, settings, command="study").folder
    rows = [{key: float(value) for key, value in row.items() if key != "basis"}
            for row in csv.DictReader((folder / "study.csv").read_text().splitlines())]
    assert rows[1]["wall_error"] < rows[0]["wall_error"] / 3
    assert rows[3]["point_error"] < 0.002 and rows[3]["flux_residual"] < 0.02
    assert rows[3]["dofs"] <= 4845 and "exact solution" in (folder / "report.html").read_text()
    other = saiga("overhang", {**settings, "Time/End time": 5e-4}, command="study")
    assert "least flux residual" in (other.folder / "report.html").read_text()
