"""Writers of the files that parts come in. Lengths are in the file's unit."""
import io
import math
import struct
import zipfile

import numpy as np


def cli(layers, thickness, first=1):
    """Each layer is a list of (direction, points) or (direction, points, body), in mm.

    The direction "hatches" makes hatches of each pair of points.
    """
    text = "$$HEADERSTART\n$$ASCII\n$$UNITS/1\n$$HEADEREND\n$$GEOMETRYSTART\n"
    for number, strokes in enumerate(layers, first):
        text += f"$$LAYER/{number * thickness:.12g}\n"
        for direction, points, *body in strokes:
            numbers = ",".join(f"{value:.12g}" for point in points for value in point)
            text += (f"$$HATCHES/1,{len(points) // 2},{numbers}\n" if direction == "hatches" else
                     f"$$POLYLINE/{body[0] if body else 1},{direction},{len(points)},{numbers}\n")
    return text + "$$GEOMETRYEND\n"


def rectangle(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]


def frustum(low, high):
    """The facets between two closed, convex, counter-clockwise polygons in space."""
    sides = range(len(low) - 1)
    return ([(low[i], low[i + 1], high[i + 1]) for i in sides]
            + [(low[i], high[i + 1], high[i]) for i in sides]
            + [facet for i in sides[1:-1]
               for facet in ((low[0], low[i + 1], low[i]), (high[0], high[i], high[i + 1]))])


def cuboid(x0, y0, x1, y1, z0, z1, is_cavity=False):
    low, high = ([(*p, z) for p in rectangle(x0, y0, x1, y1)] for z in (z0, z1))
    return [facet[::-1 if is_cavity else 1] for facet in frustum(low, high)]


def binary_stl(triangles, count=None, header=b""):
    return header.ljust(80) + struct.pack("<I", count or len(triangles)) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *a, *b, *c, 0) for a, b, c in triangles)


def text_stl(triangles):
    return "solid part\n" + "".join(
        "facet normal 0 0 0\nouter loop\n" + "".join("vertex %g %g %g\n" % v for v in triangle)
        + "endloop\nendfacet\n" for triangle in triangles) + "endsolid part\n"


def three_mf(triangles, unit='unit="millimeter"', build='<item objectid="1"/>', more=""):
    """The triangles are object 1, and `more` may hold further objects."""
    corners = sorted({corner for triangle in triangles for corner in triangle})
    model = (
        f'<?xml version="1.0" encoding="UTF-8"?><model {unit} '
        'xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">'
        '<resources><object id="1" type="model"><mesh><vertices>'
        + "".join('<vertex x="%g" y="%g" z="%g"/>' % corner for corner in corners)
        + "</vertices><triangles>"
        + "".join('<triangle v1="%d" v2="%d" v3="%d"/>' % tuple(map(corners.index, triangle))
                  for triangle in triangles)
        + f"</triangles></mesh></object>{more}</resources><build>{build}</build></model>")
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("_rels/.rels", (
            '<Relationships><Relationship Target="/3D/part.model" Id="rel0" Type='
            '"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'))
        archive.writestr("3D/part.model", model)
    return data.getvalue()


class Step:
    """A STEP file of plans that are drawn straight up, or with `lies` along y.

    A plan is a list of loops, the outer one first. A loop is a closed counter-clockwise polygon, or
    the (x, y, radius) of a circle.
    """

    def __init__(self, unit="mm", lies=False):
        self.lines, self.solids, self.unit, self.lies = [], [], unit, lies

    def add(self, kind, *arguments):
        """Writes an entity, and returns its label."""
        def word(value):
            if isinstance(value, (list, tuple)):
                return "(" + ",".join(map(word, value)) + ")"
            if isinstance(value, bool):
                return ".T." if value else ".F."
            return value if isinstance(value, str) else f"{value:.15E}"

        self.lines.append(f"#{len(self.lines) + 1}={kind}{word(arguments)};\n")
        return f"#{len(self.lines)}"

    def vector(self, kind, x, y, z):
        return self.add(kind, "''", (x, -z, y) if self.lies else (x, y, z))

    def axes(self, origin, normal=(0, 0, 1), across=(1, 0, 0)):
        return self.add("AXIS2_PLACEMENT_3D", "''", self.vector("CARTESIAN_POINT", *origin),
                        self.vector("DIRECTION", *normal), self.vector("DIRECTION", *across))

    def line(self, start, end):
        way = np.subtract(end, start) / math.dist(start, end)
        return self.add("LINE", "''", self.vector("CARTESIAN_POINT", *start),
                        self.add("VECTOR", "''", self.vector("DIRECTION", *way), 1))

    def face(self, surface, loops, agrees):
        """A loop is a list of (edge, whether it is run forward)."""
        bounds = [self.add("FACE_BOUND", "''", self.add("EDGE_LOOP", "''", [
            self.add("ORIENTED_EDGE", "''", "*", "*", *edge) for edge in loop]), True)
            for loop in loops]
        return self.add("ADVANCED_FACE", "''", bounds, surface, agrees)

    def walls(self, loop, heights, is_hole):
        """The faces of a loop's walls, and their lower and upper edges."""
        is_circle = isinstance(loop, tuple)
        corners = [(loop[0] + loop[2], loop[1])] if is_circle else loop[:-1]
        sides = [(i, (i + 1) % len(corners)) for i in range(len(corners))]
        points = [[(*corner, z) for corner in corners] for z in heights]
        vertices = [[self.add("VERTEX_POINT", "''", self.vector("CARTESIAN_POINT", *point))
                     for point in ring] for ring in points]
        low, high = ([self.add("EDGE_CURVE", "''", vertices[k][i], vertices[k][j],
                               self.add("CIRCLE", "''", self.axes((*loop[:2], z)), loop[2])
                               if is_circle else self.line(points[k][i], points[k][j]), True)
                      for i, j in sides] for k, z in enumerate(heights))
        up = [self.add("EDGE_CURVE", "''", vertices[0][i], vertices[1][i],
                       self.line(points[0][i], points[1][i]), True) for i, _ in sides]
        faces = []
        for i, j in sides:
            if is_circle:
                surface = self.add("CYLINDRICAL_SURFACE", "''", self.axes((*loop[:2], 0)), loop[2])
            else:
                x, y = np.subtract(corners[j], corners[i]) / math.dist(corners[i], corners[j])
                surface = self.add("PLANE", "''", self.axes(points[0][i], (y, -x, 0), (x, y, 0)))
            edges = [(low[i], True), (up[j], True), (high[i], False), (up[i], False)]
            faces.append(self.face(surface, [backward(edges) if is_hole else edges], not is_hole))
        return faces, *([(edge, True) for edge in ring] for ring in (low, high))

    def extrude(self, plan, *heights):
        faces, lows, highs = zip(*(self.walls(loop, heights, loop is not plan[0]) for loop in plan))
        caps = [self.face(self.add("PLANE", "''", self.axes((0, 0, z))),
                          [ring if (n == 0) == is_top else backward(ring)
                           for n, ring in enumerate(rings)], is_top)
                for z, rings, is_top in zip(heights, (lows, highs), (False, True))]
        self.solids.append(self.add("MANIFOLD_SOLID_BREP", "''",
                                    self.add("CLOSED_SHELL", "''", sum(faces, caps))))
        return self

    def text(self):
        prefix = "$" if self.unit == "m" else ".MILLI."
        length = self.add("", f"LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.)")
        if self.unit == "in":
            inch = self.add("LENGTH_MEASURE_WITH_UNIT", "LENGTH_MEASURE(25.4)", length)
            powers = self.add("DIMENSIONAL_EXPONENTS", 1, 0, 0, 0, 0, 0, 0)
            length = self.add("", f"CONVERSION_BASED_UNIT('INCH',{inch})LENGTH_UNIT()"
                                  f"NAMED_UNIT({powers})")
        angle = self.add("", "NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.)")
        space = self.add("", "GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT"
                             f"(({length},{angle}))REPRESENTATION_CONTEXT('','')")
        field = self.add("APPLICATION_CONTEXT", "'design'")
        product = self.add("PRODUCT", "'part'", "'part'", "''",
                           [self.add("PRODUCT_CONTEXT", "''", field, "'mechanical'")])
        definition = self.add("PRODUCT_DEFINITION", "''", "''",
                              self.add("PRODUCT_DEFINITION_FORMATION", "''", "''", product),
                              self.add("PRODUCT_DEFINITION_CONTEXT", "''", field, "'design'"))
        self.add("SHAPE_DEFINITION_REPRESENTATION",
                 self.add("PRODUCT_DEFINITION_SHAPE", "''", "''", definition),
                 self.add("ADVANCED_BREP_SHAPE_REPRESENTATION", "''", self.solids, space))
        return ("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
                "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\n"
                "DATA;\n" + "".join(self.lines) + "ENDSEC;\nEND-ISO-10303-21;\n")


def backward(edges):
    return [(edge, not is_forward) for edge, is_forward in edges[::-1]]


def sliced(saiga, content, name="part.cli"):
    """The settings for a part with this content."""
    return {"Geometry/Model": "slices", "Geometry/Slices/Name": saiga.write(name, content)}
