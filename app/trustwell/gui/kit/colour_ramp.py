"""The coloured strip of a colour bar, for the reservoir's views and the charts alike."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter


def paint_ramp(painter: QPainter, area: QRectF, palette: NDArray[np.uint8]) -> None:
    """`palette` is (n, 3) or (n, 4), from low to high: upwards in a tall area, else rightwards."""
    shades = palette[:, :3]
    pixels = shades[::-1, None] if area.height() > area.width() else shades[None]
    height, width, _ = pixels.shape
    data = pixels.tobytes()
    painter.drawImage(
        area, QImage(data, width, height, 3 * width, QImage.Format.Format_RGB888).copy()
    )
