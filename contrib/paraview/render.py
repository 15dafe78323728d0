"""Renders a result of saiga: its surface, its top, and a slice below the top.

Run it with ParaView's Python. On a machine without a display, put xvfb-run before it:
    pvpython render.py FOLDER [--times T ...] [--animation]
"""
import argparse
import math
import sys
from pathlib import Path
from typing import Any

from paraview import simple

VIEWS = {"surface": (0.35, -1.0, 0.95), "side": (-0.55, -1.0, 0.12), "top": (0.0, 0.0, 1.0),
         "slice": (0.0, 0.0, 1.0)}


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of results")
    parser.add_argument("--times", type=float, nargs="+", help="in s; by default the last frame")
    parser.add_argument("--views", nargs="+", choices=VIEWS, default=["surface", "top", "slice"])
    parser.add_argument("--depth", type=float, default=50e-6, help="of the slice, in m")
    parser.add_argument("--range", type=float, nargs=2, help="of the colours, in K")
    parser.add_argument("--animation", action="store_true", help="also write animation.ogv")
    parser.add_argument("--output", type=Path, help="by default FOLDER/pictures")
    return parser.parse_args()


class Studio:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.source = simple.PVDReader(FileName=str(options.folder / "solution.pvd"))
        values = self.source.TimestepValues
        self.times = [float(time) for time in (values if hasattr(values, "__len__") else [values])]
        self.source.UpdatePipeline(self.times[-1])
        self.bounds = self.source.GetDataInformation().GetBounds()
        self.slice = simple.Slice(Input=self.source)
        self.slice.SliceType.Normal = [0, 0, 1]
        self.view = simple.CreateRenderView(ViewSize=[1100, 800], OrientationAxesVisibility=0,
                                            UseColorPaletteForBackground=0, Background=[1, 1, 1])
        self.label = simple.Text()
        simple.Show(self.label, self.view, Color=[0, 0, 0], FontSize=22)
        self.colours = self.make_colours()

    def make_colours(self) -> Any:
        """The beam is far hotter than all else, so by default the scale ends near the liquidus."""
        low, high = self.source.PointData["temperature"].GetRange()
        colours = simple.GetColorTransferFunction("temperature")
        colours.ApplyPreset("Turbo", True)
        colours.AutomaticRescaleRangeMode = "Never"
        colours.RescaleTransferFunction(*(self.options.range or (max(low, 0), min(high, 2000))))
        bar = simple.GetScalarBar(colours, self.view)
        bar.Title, bar.ComponentTitle, bar.RangeLabelFormat = "Temperature (K)", "", "%.0f"
        bar.TitleColor = bar.LabelColor = [0, 0, 0]
        bar.AutomaticLabelFormat, bar.LabelFormat = 0, "%.0f"
        bar.TitleFontSize = bar.LabelFontSize = 18
        return colours

    def pose(self, name: str, time: float) -> None:
        self.view.ViewTime = time
        self.source.UpdatePipeline(time)
        top = self.source.GetDataInformation().GetBounds()[5]
        self.slice.SliceType.Origin = [0, 0, top - self.options.depth]
        shown, hidden = (self.slice, self.source) if name == "slice" else (self.source, self.slice)
        simple.Hide(hidden, self.view)
        display = simple.Show(shown, self.view)
        display.ColorArrayName, display.LookupTable = ["POINTS", "temperature"], self.colours
        display.SetScalarBarVisibility(self.view, True)
        is_plan = VIEWS[name][0] == 0
        display.Ambient, display.Diffuse = (1, 0) if is_plan else (0.3, 0.8)
        below = f", {1e6 * self.options.depth:g} µm below the top" if name == "slice" else ""
        self.label.Text = f"t = {1e3 * time:.6g} ms{below}"
        self.view.CameraParallelProjection = 1
        low, high = self.bounds[::2], self.bounds[1::2]
        size, middle = math.dist(low, high), [(a + b) / 2 for a, b in zip(low, high)]
        self.view.CameraFocalPoint = middle
        self.view.CameraPosition = [x + 2 * size * way for x, way in zip(middle, VIEWS[name])]
        self.view.CameraViewUp = [0, 1, 0] if is_plan else [0, 0, 1]
        plan = max(high[1] - low[1], high[0] - low[0])
        self.view.CameraParallelScale = 0.56 * plan if is_plan else 0.43 * size


def main() -> None:
    options = read_options()
    if not (options.folder / "solution.pvd").is_file():
        sys.exit(f"There is no solution.pvd in {options.folder}.")
    output = options.output or options.folder / "pictures"
    output.mkdir(parents=True, exist_ok=True)
    simple._DisableFirstRenderCameraReset()
    studio = Studio(options)
    for wanted in options.times or studio.times[-1:]:
        time = min(studio.times, key=lambda frame: abs(frame - wanted))
        for name in options.views:
            studio.pose(name, time)
            picture = output / f"{name}_{1e3 * time:.6g}ms.png"
            simple.SaveScreenshot(str(picture), studio.view)
            print(picture)
    if options.animation:
        studio.pose(options.views[0], studio.times[-1])
        studio.label.Text = ""
        clock = simple.AnnotateTimeFilter(Input=studio.source, Scale=1e3, Format="t = {time:.4g} ms")
        simple.Show(clock, studio.view, Color=[0, 0, 0], FontSize=22)
        simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
        simple.SaveAnimation(str(output / "animation.ogv"), studio.view, FrameRate=5)
        print(output / "animation.ogv")


if __name__ == "__main__":
    main()
