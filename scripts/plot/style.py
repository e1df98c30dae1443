"""How figures look. No series differs from another by colour alone, and text stays text."""
from __future__ import annotations

import functools
import unicodedata
from typing import Any

import matplotlib
from matplotlib import font_manager, ft2font

# The palette of Okabe and Ito for colour-blind readers, less its yellow, which fades on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
HATCHES = ("", "///", "...", "xxx", "\\\\\\", "ooo", "---", "|||", "++", "**", "//..", "\\\\oo")
MAX_SERIES = len(MARKERS) * len(DASHES)
# Its lightness rises evenly, so that it keeps its order in grey.
COLOUR_MAP = "cividis"
FONT = "DejaVu Sans"

SETTINGS: dict[str, Any] = {
    "font.size": 10, "axes.titlesize": 10, "legend.fontsize": 9, "legend.frameon": False,
    "legend.handlelength": 3.2, "axes.spines.top": False, "axes.spines.right": False,
    "axes.axisbelow": True, "grid.color": "0.9", "lines.linewidth": 1.4, "lines.markersize": 5,
    "hatch.linewidth": 0.6,
    # Text can be searched and edited, and publishers refuse Type 3 fonts.
    "svg.fonttype": "none", "pdf.fonttype": 42,
    "svg.hashsalt": "lzhide",
}


def apply_style() -> None:
    """A user's matplotlibrc is set aside: it could send file names through LaTeX."""
    matplotlib.rcdefaults()
    matplotlib.rcParams.update({**SETTINGS, "font.family": [FONT, "sans-serif"]})


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)],
            "linestyle": DASHES[index % len(DASHES)]}


def bar_style(index: int) -> dict[str, Any]:
    fills = [colour for colour in COLOURS if colour != "#000000"]
    return {"facecolor": matplotlib.colors.to_rgba(fills[index % len(fills)], 0.7),
            "hatch": HATCHES[index % len(HATCHES)], "edgecolor": "black", "linewidth": 0.6}


@functools.lru_cache(maxsize=None)
def family_with(character: str) -> str | None:
    for font in sorted(font_manager.fontManager.ttflist, key=lambda f: (f.name != FONT, f.name)):
        try:
            if font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name \
                    and ft2font.FT2Font(font.fname).get_char_index(ord(character)):
                return str(font.name)
        except (OSError, RuntimeError):
            continue  # matplotlib's list outlives the fonts on it
    return None


def drawable(character: str) -> str:
    """The character, or its escape if it is a control or no installed font has it."""
    family = family_with(character) if character.isprintable() else None
    if family is None:
        return character.encode("unicode_escape").decode()
    if family not in matplotlib.rcParams["font.family"]:
        matplotlib.rcParams["font.family"] = [*matplotlib.rcParams["font.family"], family]
    return character


def literal(text: str) -> str:
    """Text that matplotlib draws as it stands, and never as a formula."""
    return "".join(map(drawable, unicodedata.normalize("NFC", text))).replace("$", r"\$")
