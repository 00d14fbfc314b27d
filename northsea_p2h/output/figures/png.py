"""PNG files by ISA-L, in a fraction of Pillow's time.

Pillow tries five filters on every row, and offers no way round that. The flat colours of a chart
pack as well with none.
"""

import struct
from pathlib import Path

from isal import isal_zlib
from PIL import Image

_INCH_M = 0.0254


def write_png(picture: Image.Image, path: Path, dpi: float) -> None:
    """Of a picture in RGB or RGBX."""
    # Each row starts with its filter, 0 for none. Pillow pads a row at its end, for the next one.
    rows = memoryview(picture.tobytes("raw", "RGB", 3 * picture.width + 1))
    packer = isal_zlib.compressobj(2)
    per_m = round(dpi / _INCH_M)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", *picture.size, 8, 2, 0, 0, 0),  # 8 bits, RGB
        b"pHYs": struct.pack(">IIB", per_m, per_m, 1),
        b"IDAT": packer.compress(b"\0") + packer.compress(rows[:-1]) + packer.flush(),
        b"IEND": b"",
    }
    with path.open("wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n")
        for kind, data in chunks.items():
            check = isal_zlib.crc32(kind + data)
            file.write(struct.pack(">I", len(data)) + kind + data + struct.pack(">I", check))
