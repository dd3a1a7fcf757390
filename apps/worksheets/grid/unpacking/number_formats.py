"""A number as a spreadsheet shows it under a format such as 0.00, "R-"000 or 0%."""

import math
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

# The formats that a workbook need not spell out.
BUILT_IN = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%"}

_TOKEN = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].|general|.', re.IGNORECASE)
_DIGITS = ("0", "#", "?")
_NOT_PLAIN = frozenset("dmyhse/@")  # dates, exponents, fractions and text
_LONGEST = 255


@lru_cache(maxsize=1000)
def _tokens(code: str) -> tuple[str, ...]:
    """Those of the section for positive numbers, or none if it is no plain number format."""
    tokens = _TOKEN.findall(code[:_LONGEST])
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    if any(token.lower() in _NOT_PLAIN or token[:2] in ("[<", "[>", "[=") for token in tokens):
        return ()
    return tuple(token for token in tokens if token[0] not in "[_*")


def changes_numbers(code: str) -> bool:
    return "".join(_tokens(code)).lower() not in ("", "general", "0")


def display(value: float, code: str) -> str:
    """Empty where the format is not understood."""
    tokens = _tokens(code)
    if not tokens or value < 0 or not math.isfinite(value):
        return ""
    if not any(token in _DIGITS for token in tokens):
        return "".join(f"{value:.15g}" if t.lower() == "general" else _literal(t) for t in tokens)
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point:]
    places = sum(token in _DIGITS for token in after)
    number = Decimal(f"{value:.15g}") * (100 if "%" in tokens else 1)
    number = number.quantize(Decimal(10) ** -places, ROUND_HALF_UP, Context(prec=1000))
    whole, _point, fraction = f"{number:f}".partition(".")
    return (_whole(whole.lstrip("0"), before) + _fraction(fraction.rstrip("0"), after)).strip()


def _literal(token: str) -> str:
    return token[1:-1] if token[0] == '"' else token[-1]


def _whole(digits: str, tokens: tuple[str, ...]) -> str:
    """Digits fill their places from the right, and the first place takes those left over."""
    places = [at for at, token in enumerate(tokens) if token in _DIGITS]
    if not places:
        return "".join(map(_literal, tokens)) + digits
    shown = [_literal(token) for token in tokens]
    if "," in tokens[places[0] : places[-1]]:
        shown[places[0] : places[-1] + 1] = [f"{int(digits or 0):,}"]
        return "".join(shown)
    for at in reversed(places):
        taken, digits = (digits, "") if at == places[0] else (digits[-1:], digits[:-1])
        shown[at] = taken or ("0" if tokens[at] == "0" else "")
    return "".join(shown)


def _fraction(digits: str, tokens: tuple[str, ...]) -> str:
    left = iter(digits)
    return "".join(
        next(left, "0" if token == "0" else "") if token in _DIGITS else _literal(token)
        for token in tokens
    )
