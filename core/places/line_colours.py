"""What a rider would call the colour that a line is drawn in."""

from colorsys import rgb_to_hsv

from core.network.infrastructure import Line

# For the lines of a feed that gives no colour. No rider knows a line by one of these.
MADE_UP_COLOURS = (
    "#1F77B4", "#D62728", "#2CA02C", "#9467BD", "#FF7F0E", "#17BECF", "#8C564B", "#E377C2",
)  # fmt: skip
# Each word holds up to this hue, in degrees. The words are those of `vocabulary.COLOURS`.
_HUES = (
    (15, "red"), (42, "orange"), (68, "yellow"), (170, "green"), (195, "aqua"), (255, "blue"),
    (310, "purple"), (345, "magenta"), (360, "red"),
)  # fmt: skip
# Saturations and brightnesses, from 0 to 1.
_GREY_SATURATION, _PALE_SATURATION = 0.15, 0.6
_BLACK_BRIGHTNESS, _DARK_BRIGHTNESS, _WHITE_BRIGHTNESS = 0.2, 0.68, 0.95


def colour_name(colour: str) -> str:
    """The English word for a colour given as #RRGGBB. "" for black, white or a made-up one."""
    red, green, blue = (part / 255 for part in bytes.fromhex(colour.removeprefix("#")))
    hue, saturation, brightness = rgb_to_hsv(red, green, blue)
    is_dark = brightness < _DARK_BRIGHTNESS
    if colour in (*MADE_UP_COLOURS, Line.colour) or brightness < _BLACK_BRIGHTNESS:
        return ""
    if saturation < _GREY_SATURATION:
        return "grey" if is_dark else "silver" if brightness < _WHITE_BRIGHTNESS else ""
    name = next(name for up_to, name in _HUES if 360 * hue <= up_to)
    if name in ("red", "magenta") and saturation < _PALE_SATURATION and not is_dark:
        return "pink"
    return "brown" if name == "orange" and is_dark else name
