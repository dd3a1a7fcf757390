"""The pages' light colours, for paper."""

INK = "#16212b"
MUTED = "#52606d"
RULE = "#c5ced6"
SHADE = "#edf1f4"
ACCENT = "#0b6272"
DANGER = "#b0231b"
WARNING = "#7f4d00"
SUCCESS = "#1a6b3c"

TONES = {
    "plain": (INK, False),
    "strong": (INK, True),
    "muted": (MUTED, False),
    "danger": (DANGER, True),
    "warning": (WARNING, True),
    "success": (SUCCESS, True),
}
"""The colour, and whether it is bold: a tone must survive a black-and-white copier."""

WHITE = "#ffffff"
_BANDS = {  # a pale fill, the ink on it, and a solid fill
    "dark_red": ("#f2a59d", "#5c0c08", "#650f0b"),
    "red": ("#f8bcb6", "#70110c", "#c22a20"),
    "orange": ("#fcd2a3", "#632f00", "#9c4a00"),
    "yellow": ("#f9eda6", "#524400", "#6e5c00"),
    "green": ("#c7e9cf", "#124a29", "#1a6b3c"),
    "blue": ("#dbe8fb", "#1a4886", "#1a4886"),
    "grey": ("#e1e6ea", "#36424d", "#36424d"),
}
FILLS: dict[str, str] = {}
"""Of the tones that have one. "Act now" is white on dark, so a grey copy still shows it."""
for _colour, (_pale, _ink, _solid) in _BANDS.items():
    TONES |= {f"pale {_colour}": (_ink, False), f"solid {_colour}": (WHITE, True)}
    FILLS |= {f"pale {_colour}": _pale, f"solid {_colour}": _solid}
