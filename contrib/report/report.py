#!/usr/bin/env python3
"""Draws report.html from the files that saiga has written.

usage: report.py run|check|study|tracks|optimize FOLDER
"""
import sys
from functools import partial
from pathlib import Path
from typing import Callable

from optimize_page import optimize_page
from page import Page
from run_page import run_page
from study_page import study_page
from tracks_page import tracks_page

PAGES: dict[str, Callable[[Path], Page]] = {
    "run": partial(run_page, solved=True), "check": partial(run_page, solved=False),
    "study": study_page, "tracks": tracks_page, "optimize": optimize_page}


def main(arguments: list[str]) -> None:
    if len(arguments) != 2 or arguments[0] not in PAGES:
        sys.exit(__doc__)
    folder = Path(arguments[1]).resolve()
    PAGES[arguments[0]](folder).write(folder / "report.html")


if __name__ == "__main__":
    main(sys.argv[1:])
