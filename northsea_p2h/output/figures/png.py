"""PNG files by libdeflate, in under half of Pillow's time.

Pillow tries five filters on every row, and offers no way round that. The flat colours of a chart
pack as well with none.
"""

import struct
from pathlib import Path

import deflate
import numpy as np
from PIL import Image

_INCH_M = 0.0254


def write_png(picture: Image.Image, path: Path, dpi: float) -> None:
    """Of a picture in RGB."""
    pixels = np.frombuffer(picture.tobytes(), np.uint8).reshape(picture.height, -1)
    rows = np.pad(pixels, ((0, 0), (1, 0)))  # each row starts with its filter, 0 for none
    per_m = round(dpi / _INCH_M)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", *picture.size, 8, 2, 0, 0, 0),  # 8 bits, RGB
        b"pHYs": struct.pack(">IIB", per_m, per_m, 1),
        b"IDAT": bytes(deflate.zlib_compress(rows.data, 1)),
        b"IEND": b"",
    }
    with path.open("wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n")
        for kind, data in chunks.items():
            check = deflate.crc32(kind + data)
            file.write(struct.pack(">I", len(data)) + kind + data + struct.pack(">I", check))
