"""Reads the compressed VTK files that saiga writes."""
import base64
import zlib
from xml.etree import ElementTree

import numpy as np


def decode(array, header_type):
    text, width = array.text.strip(), np.dtype(header_type).itemsize
    n_blocks = int(np.frombuffer(base64.b64decode(text[:12])[:width], header_type)[0])
    length = -(-width * (3 + n_blocks) // 3) * 4
    sizes = np.frombuffer(base64.b64decode(text[:length]), header_type)[3:].astype(int)
    packed = base64.b64decode(text[length:])
    blocks = [zlib.decompress(packed[end - size:end]) for size, end in zip(sizes, sizes.cumsum())]
    return np.frombuffer(b"".join(blocks), array.get("type").lower())


def read_pieces(names):
    """For each piece of these .vtu files, its arrays by their names. The positions are "points"."""
    for name in names:
        root = ElementTree.parse(name).getroot()
        for piece in root.iter("Piece"):
            yield {array.get("Name", "points"): decode(array, root.get("header_type", "UInt32").lower())
                   for array in piece.iter("DataArray")}


def read_point_data(folder):
    """The arrays at the points of all .vtu files in a folder, joined in the order of their names."""
    pieces = list(read_pieces(sorted(folder.glob("*.vtu"))))
    return {name: np.concatenate([piece[name] for piece in pieces])
            for name in pieces[0].keys() - {"points", "connectivity", "offsets", "types"}}


class Grid:
    """Some .vtu files as one. `cells` has a row of corners for each cell, by VTK's type."""

    def __init__(self, *names):
        pieces, cells, first = list(read_pieces(names)), {}, 0
        for piece in pieces:
            sizes = np.diff(piece["offsets"], prepend=0)
            for kind in np.unique(piece["types"]):
                chosen = piece["types"] == kind
                columns = piece["offsets"][chosen, None] + np.arange(-sizes[chosen][0], 0)
                cells.setdefault(kind, []).append(first + piece["connectivity"][columns])
            first += len(piece["points"]) // 3
        self.cells = {kind: np.concatenate(rows) for kind, rows in cells.items()}
        self.arrays = {name: np.concatenate([piece[name] for piece in pieces]).astype(float)
                       for name in pieces[0]}
        self.points = self.arrays["points"].reshape(-1, 3)
