"""The Windows icon, drawn from the application's SVG."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

SIZES = (16, 24, 32, 48, 64, 256)


def write_icon(svg: Path, ico: Path) -> Path:
    """Qt writes one size to an .ico, so the directory of sizes is put together here."""
    pictures = [_png(svg, size) for size in SIZES]
    directory, offset = struct.pack("<3H", 0, 1, len(SIZES)), 6 + 16 * len(SIZES)
    for size, picture in zip(SIZES, pictures, strict=True):
        side = size % 256  # 0 stands for 256
        directory += struct.pack("<4B2H2I", side, side, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    ico.write_bytes(directory + b"".join(pictures))
    return ico


def _png(svg: Path, size: int) -> bytes:
    picture, buffer = QImage(size, size, QImage.Format.Format_ARGB32), QBuffer()
    picture.fill(0)
    with QPainter(picture) as painter:
        QSvgRenderer(str(svg)).render(painter)
    picture.save(buffer, "PNG")
    return bytes(buffer.data().data())
