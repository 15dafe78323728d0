"""Reads the compressed VTK files that saiga writes."""
import base64
import zlib
from xml.etree import ElementTree

import numpy as np


def decode(array):
    text = array.text
    n_blocks = int(np.frombuffer(base64.b64decode(text[:12])[:8], np.uint64)[0])
    length = -(-8 * (3 + n_blocks) // 3) * 4
    sizes = np.frombuffer(base64.b64decode(text[:length]), np.int64)[3:]
    packed = base64.b64decode(text[length:])
    blocks = [zlib.decompress(packed[end - size:end]) for size, end in zip(sizes, sizes.cumsum())]
    return np.frombuffer(b"".join(blocks), array.get("type").lower())


def read_point_data(folder):
    """The arrays at the points of all .vtu files in a folder, joined in the order of their names."""
    arrays = {}
    for name in sorted(folder.glob("*.vtu")):
        for array in ElementTree.parse(name).find(".//PointData"):
            arrays.setdefault(array.get("Name"), []).append(decode(array))
    return {name: np.concatenate(parts) for name, parts in arrays.items()}
