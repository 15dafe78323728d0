#!/usr/bin/env python3
"""Draws report.html from the files that saiga has written.

usage: report.py run|check|study|tracks FOLDER
"""
import sys
from pathlib import Path

from run_page import run_page
from study_page import study_page
from tracks_page import tracks_page


def main(arguments: list[str]) -> None:
    if len(arguments) != 2 or arguments[0] not in ("run", "check", "study", "tracks"):
        sys.exit(__doc__)
    kind, folder = arguments[0], Path(arguments[1]).resolve()
    if kind in ("run", "check"):
        page = run_page(folder, solved=kind == "run")
    else:
        page = study_page(folder) if kind == "study" else tracks_page(folder)
    page.write(folder / "report.html")


if __name__ == "__main__":
    main(sys.argv[1:])
