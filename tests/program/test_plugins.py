"""Which libraries are taken as plugins."""
import hashlib
import re
import shutil
import subprocess

import pytest
from conftest import BUILD, NO_MAPS, ROOT

REGISTRY = "saiga/base/registry.h"
NUMBER = int(re.search(r"saiga_plugin_interface = (\d+)", (ROOT / "include" / REGISTRY).read_text())[1])

# What the public headers declare under each number. A released number keeps its digest for ever.
DIGESTS = {3: "558929c36d228cde"}

MATERIAL = """#include <saiga/analytic/material_model.h>
using namespace saiga;
struct Heavy : MaterialModel {
  static void declare_parameters(Parameters &) {}
  explicit Heavy(const Parameters &) {}
  MaterialProperties properties() const override
  { return {{{300, 40, 500}, {1350, 40, 500}}, 8900, 0, 1350, 1360}; }
};
static const bool added = Registry<MaterialModel>::add<Heavy>("mine");"""
BEAM = """#include <saiga/scan/beam_shape.h>
using namespace saiga;
struct Plain : BeamShape {
  static void declare_parameters(Parameters &) {}
  explicit Plain(const Parameters &) {}
  std::vector<Spot> spots(double r, double) const override { return {{{0, 0, 0}, r, 1}}; }
};
static const bool added = Registry<BeamShape>::add<Plain>("mine");"""
WRITER = """#include <saiga/base/output_file.h>
#include <saiga/postprocess/postprocessor.h>
using namespace saiga;
struct Writer : Postprocessor {
  static void declare_parameters(Parameters &parameters) { parameters.declare_file("Target", ""); }
  explicit Writer(const Parameters &parameters) : target(parameters.text("Target")) {}
  void begin(const Json &) override { write_file(target, "written"); }
  void observe(const TemperatureField &) override {}
  std::string target;
};
static const bool added = Registry<Postprocessor>::add<Writer>("writer");"""
CRASHES = "static const int crash = (__builtin_trap(), 0);"


def library(saiga, *texts, flags=()):
    sources = [saiga.write(f"source_{n}.cc", text) for n, text in enumerate(texts)]
    name = saiga.folder / "plugin.so"
    subprocess.run(["c++", "-std=c++17", "-fPIC", "-shared", *flags, "-I", ROOT / "include", *sources,
                    "-o", name, "-L", BUILD, "-lsaiga", "-lfmt"], check=True)
    return {"Additional shared libraries": name}


def test_a_library_may_hold_just_a_material(saiga):
    settings = {**library(saiga, MATERIAL, flags=["-g"]), **NO_MAPS, "Material/Model": "mine"}
    assert saiga(None, settings, command="check").summary["liquidus_K"] == 1360


def test_a_library_may_hold_just_a_beam_and_be_stripped(saiga):
    flags = ["-O2", "-s", "-fvisibility=hidden", "-fdata-sections", "-Wl,--gc-sections"]
    own = saiga("single_pulse", {**library(saiga, BEAM, flags=flags), "Laser/Shape": "mine"})
    assert own.probes["temperature_K"] == pytest.approx(saiga("single_pulse").probes["temperature_K"])


def test_a_plugins_file_replaces_no_input_and_does_not_go_stale(saiga):
    output = saiga.folder / "out"
    settings = {**library(saiga, WRITER), "Discretization/Accuracy": 0.2, "Target": output / "own.txt"}
    for _ in range(2):
        assert (saiga("single_pulse", settings, output=output).folder / "own.txt").exists()
    assert not (saiga("single_pulse", output=output).folder / "own.txt").exists()
    times = saiga.write("out/own.txt", "time_s\n1e-4\n")
    saiga.refuses("single_pulse", {**settings, "Output/Probe times": times}, "overwrite", output=output)
    assert times.read_text() == "time_s\n1e-4\n"


def test_the_file_of_another_rank_does_not_go_stale(saiga):
    output = saiga.folder / "out"
    pieces = "#include <saiga/base/ranks.h>\n" + WRITER.replace(
        "write_file(target,", "write_file(target + std::to_string(ranks::mine()),")
    settings = {**library(saiga, pieces), "Discretization/Accuracy": 0.2, "Target": output / "piece"}
    assert (saiga("single_pulse", settings, output=output, ranks=2).folder / "piece1").exists()
    saiga("single_pulse", settings, output=output)
    assert (output / "piece0").exists() and not (output / "piece1").exists()


def test_a_name_that_is_taken_is_refused(saiga):
    saiga.refuses(None, library(saiga, BEAM.replace("mine", "gaussian")), "'gaussian' is taken")


def test_a_library_without_a_plugin_is_refused(saiga):
    saiga.refuses(None, {"Additional shared libraries": saiga.write("text.so", "text")}, "Build it")
    saiga.refuses(None, library(saiga, ""), "no new plugin")
    saiga.refuses(None, library(saiga, f"#include <{REGISTRY}>"), "no new plugin")


@pytest.mark.parametrize("number", ["", 'extern "C" const int saiga_plugin_interface = 1;'])
def test_a_library_of_an_earlier_interface_is_refused_before_it_runs(saiga, number):
    saiga.refuses(None, library(saiga, number + CRASHES), "plugin interface", "Build it again")


def test_one_object_of_another_interface_gets_a_library_refused(saiga):
    other = saiga.folder / "other.h"
    shutil.copy(ROOT / "include" / REGISTRY, other)
    other.write_text(other.read_text().replace(f"interface = {NUMBER}", f"interface = {NUMBER + 1}"))
    saiga.refuses(None, library(saiga, BEAM, f'#include "{other}"\n' + CRASHES),
                  f"plugin interface {NUMBER + 1}", "Build it again")


def test_the_interface_has_a_new_number_when_a_public_header_changes():
    digest = hashlib.sha256()
    lists = (ROOT / "contrib/cmake/public_headers.cmake").read_text()
    for part, names in re.findall(r"set\(public_(\w+)([^)]*)\)", lists):
        for name in sorted(names.split()):
            text = (ROOT / f"include/saiga/{part}/{name}.h").read_text()
            code = re.sub(r"//.*|/\*(?s:.*?)\*/", "", text)
            digest.update("".join(code.split()).encode())
    assert digest.hexdigest()[:16] == DIGESTS.get(NUMBER), (
        "Compiled plugins may no longer fit. If this interface has been released, raise "
        f"saiga_plugin_interface in {REGISTRY}. Then enter {digest.hexdigest()[:16]} in DIGESTS.")
