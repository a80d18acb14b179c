"""Finding what matplotlib would refuse or silently ignore in a look, before any job runs."""

from collections.abc import Mapping

import matplotlib as mpl
from matplotlib.colors import is_color_like
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.markers import MarkerStyle

from pricelearn.core.errors import InputError
from pricelearn.core.settings import suggestion
from pricelearn.drawing.look import styled
from pricelearn.drawing.text import text_width

NOT_FOR_THE_STYLE = {
    "figure.figsize": "set figures.width in the config",
    "text.usetex": "the labels are not written for LaTeX; mathtext.fontset: cm gives its font",
    "text.parse_math": "the labels hold mathematics",
}


def check_style(style: Mapping[str, str], source: str) -> None:
    for key, value in style.items():
        if key in NOT_FOR_THE_STYLE:
            raise InputError(f"{source}: {key} cannot be set: {NOT_FOR_THE_STYLE[key]}")
        if key not in mpl.rcParams:
            raise InputError(f"{source}: unknown key {key!r}{suggestion(key, list(mpl.rcParams))}")
        try:
            mpl.RcParams({key: value})
        except ValueError as error:
            hint = '; write a colour such as "#1b8a3a" in double quotes' * (not value)
            raise InputError(f"{source}: {error}{hint}") from None
    with styled(style):
        families = mpl.rcParams["font.family"]
        if not any(map(_is_installed, families)):
            # A family such as "serif" stands for the fonts that the style lists under font.serif.
            names = ", ".join(style.get(f"font.{family}", family) for family in families)
            raise InputError(
                f"{source}: the font {names} is not installed. STIXGeneral, "
                "DejaVu Sans and DejaVu Serif always are. After installing a font, delete "
                f"matplotlib's list of fonts in {mpl.get_cachedir()}"
            )


def check_policies(policies: Mapping[str, Mapping[str, str]]) -> None:
    for name, look in policies.items():
        where = f"figures.policies.{name}"
        if look["colour"] and not is_color_like(look["colour"]):
            raise InputError(f"{where}.colour: {look['colour']!r} is not a colour of matplotlib's")
        try:
            MarkerStyle(look["marker"])
        except ValueError:
            raise InputError(f"{where}.marker: {look['marker']!r} is no marker") from None
        try:
            text_width(look["label"], FontProperties())
        except ValueError:
            raise InputError(f"{where}.label: its $mathematics$ cannot be read") from None


def _is_installed(family: str) -> bool:
    try:
        findfont(FontProperties(family=[family]), fallback_to_default=False)
    except ValueError:
        return False
    return True
