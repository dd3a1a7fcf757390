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
