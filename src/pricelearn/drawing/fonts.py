"""Fonts for a user's labels, and a warning where no installed font can draw one."""

# Matplotlib falls back only on fonts named in advance, and its warning names no label or remedy.

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from pricelearn.core.errors import warn


def find_fonts(figure: Figure) -> None:
    """Give each text the installed fonts that hold the characters which its own font lacks."""
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        missing = _lacking(set(text.get_text()), font_manager.findfont(text.get_fontproperties()))
        if not missing:
            continue
        families = list(text.get_fontfamily())
        for font in sorted(font_manager.fontManager.ttflist, key=_preference):
            # Matplotlib's last resort has a box for every character.
            if not missing or "Last Resort" in font.name:
                continue
            if (rest := _lacking(missing, font.fname)) != missing:
                families, missing = [*families, font.name], rest
        text.set_fontfamily(families)
        if missing:
            warn(
                f"no installed font has {''.join(sorted(missing))}, so the label "
                f"{text.get_text()!r} draws with boxes: install a font such as Noto Sans for its "
                "script and delete matplotlib's font cache, or change the label"
            )


def _preference(font: font_manager.FontEntry) -> tuple[bool, bool, bool, str]:
    return font.style != "normal", font.weight != 400, font.name != "DejaVu Serif", font.name


def _lacking(characters: set[str], path: str) -> set[str]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):
        return characters
    return {c for c in characters if not c.isspace() and not font.get_char_index(ord(c))}
