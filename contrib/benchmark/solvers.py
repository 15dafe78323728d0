"""The part `solvers`: saiga's own solvers and kernels, each beside the libraries'.

Its times are the least processor time of a thread in several rounds. races/ has the program.
"""
import json
import subprocess
import sys
from typing import Any

from runs import LARGE_MESH, REFERENCE, Bench, launcher, say


def describe(entrant: dict[str, Any]) -> str:
    error = f", error {entrant['error']:.0e}" if "error" in entrant else ""
    return f"{1e3 * entrant['seconds']:.3g} ms{error}"


def races(bench: Bench, *words: str, ranks: int = 1) -> None:
    program = bench.build / "saiga_solvers"
    if not program.exists():
        sys.exit(f"{program} is missing. contrib/test builds it where MUMPS is installed.")
    output = subprocess.check_output([*launcher(ranks), str(program), *words], text=True)
    for race in map(json.loads, output.splitlines()):
        if "faults" in race:
            say(f"Called from two threads, BLAS got {race['faults']} of {race['calls']} products wrong")
            continue
        ours, *rivals = race["entrants"]
        say(f"{race['task']}: {describe(ours)}")
        for rival in sorted(rivals, key=lambda entrant: float(entrant["seconds"])):
            say(f"  {rival['seconds'] / ours['seconds']:5.2f} times as fast as {rival['name']} "
                f"({describe(rival)})")


def solvers(bench: Bench) -> None:
    races(bench)
    races(bench, str(REFERENCE / "hatch_2mm/case.prm"), "Discretization/Refinement=local")
    races(bench, str(REFERENCE / "disc_contour/case.prm"),
          *(f"{name}={value}" for name, value in LARGE_MESH.items()), ranks=2)
