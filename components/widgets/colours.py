"""The colours that figures and markers need by value. The rest are in ``assets/base.css``."""

INK = "#1b2733"
MUTED = "#5a6875"
LINE = "#dde3e9"
ACCENT = "#1d4f7c"
# As in assets/berths.css.
STATE_COLOURS = ("#e4e8ec", "#a9c6e2", "#5a8dbd", "#27558a", "#0d1b2e")
ALARM = "#b3122b"
SECOND = "#2a9d8f"
ACCENT_WASH = "rgba(29, 79, 124, 0.14)"

# Each class wears the colour of the note's curve at a PSI typical of it.
TYPICAL_CHANCE = {"severe": 0.97, "substantial": 0.55, "slight": 0.15, "none": 0.02}
