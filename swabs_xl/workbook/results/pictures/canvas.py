"""What every picture shares."""

import io
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure

# Okabe and Ito's colours, which the colour-blind can tell apart
BLUE, SKY, ORANGE, VERMILION = "#0072B2", "#56B4E9", "#E69F00", "#D55E00"
INK = "#222222"
AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
LEGEND: dict[str, Any] = {
    "loc": "lower left",
    "bbox_to_anchor": (0, 1),
    "ncols": 4,
    "frameon": False,
}


def new_figure(width_inches: float, height_inches: float) -> Figure:
    return Figure(figsize=(width_inches, height_inches), facecolor="white")


def png(figure: Figure) -> bytes:
    content = io.BytesIO()
    plain: dict[str, Any] = {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 3}}
    figure.savefig(content, format="png", dpi=150, **plain)
    return content.getvalue()


def drawable(text: str, otherwise: str, longest: int = 24) -> str:
    """The font has no Kannada or Hindi, and boxes would say nothing."""
    if not all(ord(letter) in _letters() for letter in text):
        text = otherwise
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


@cache
def _letters() -> frozenset[int]:
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    return frozenset(font.get_charmap())
