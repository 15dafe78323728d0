"""Runs saiga, and measures its errors."""
import csv
import json
import math
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT / "tests" / "reference"
# Drawing the report and the pictures is not what is compared.
BARE = {"Output/Report": "false", "Output/Fields": "false", "Checkpoint/Interval": "0",
        "Output/Melt pool/Enabled": "false", "Output/Peak temperature/Enabled": "false",
        "Output/Fusion/Enabled": "false", "Discretization/Estimate error": "false"}
DEFAULT_OUTPUTS = {"Output/Fields": "true", "Output/Melt pool/Enabled": "true",
                   "Output/Peak temperature/Enabled": "true", "Output/Fusion/Enabled": "true"}
# With disc_contour, a mesh of about 200000 unknowns.
LARGE_MESH = {"Discretization/Refinement": "local", "Discretization/Degree": 2,
              "Discretization/Wall cell size": 6e-6}
Temperatures = dict[tuple[int, int], float]


def say(text: str) -> None:
    print("  " + text, flush=True)


def launcher(ranks: int) -> list[str]:
    """The words that go before a program's name, to run it on that many ranks."""
    return [] if ranks == 1 else ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", str(ranks)]


def temperatures(table: Path) -> Temperatures:
    """By probe, and by time in units of 0.1 µs."""
    with table.open() as file:
        return {(int(row["probe"]), round(float(row["time_s"]) * 1e7)): float(row["temperature_K"])
                for row in csv.DictReader(file)}


@dataclass
class Run:
    folder: Path
    summary: dict[str, Any]

    @property
    def seconds(self) -> float:
        return float(self.summary["wall_time_s"])

    @property
    def megabytes(self) -> float:
        return float(self.summary["peak_memory_bytes"]) / 1e6

    def error(self, exact: Path, platform: float = 300) -> float:
        """The largest error of any probe, as a share of that probe's peak rise."""
        expected, found = temperatures(exact), temperatures(self.folder / "probes.csv")
        peaks: dict[int, float] = {}
        for (probe, _), value in expected.items():
            peaks[probe] = max(peaks.get(probe, 0), value - platform)
        errors = [abs(found[key] - value) / peaks[key[0]] for key, value in expected.items()]
        return math.nan if any(map(math.isnan, errors)) else max(errors)

    def error_in(self, case: str) -> str:
        platform = float(re.findall(r"Platform temperature\s*=\s*(\S+)",
                                    (REFERENCE / case / "case.prm").read_text())[0])
        return f"{100 * self.error(REFERENCE / case / 'expected.csv', platform):.2f} %"


@dataclass
class Bench:
    build: Path
    scratch: Path
    peer: Optional[Path]
    models: Optional[Path]
    count: int = 0

    def run(self, case: Path, settings: Optional[dict[str, Any]] = None, threads: int = 1,
            ranks: int = 1, command: str = "run") -> Run:
        self.count += 1
        folder = self.scratch / f"run_{self.count}"
        words = [str(self.build / "saiga"), command, str(case), "--quiet",
                 "--output", str(folder), "--threads", str(threads)]
        for name, value in {**BARE, **(settings or {})}.items():
            words += ["--set", f"{name}={value}"]
        result = subprocess.run(launcher(ranks) + words, stderr=subprocess.PIPE, text=True)
        if result.returncode != 0:
            sys.exit(result.stderr)
        return Run(folder, json.loads((folder / "summary.json").read_text()))

    def reference(self, case: str, settings: Optional[dict[str, Any]] = None,
                  threads: int = 1) -> Run:
        return self.run(REFERENCE / case / "case.prm", settings, threads)
