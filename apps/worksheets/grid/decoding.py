"""Which encoding a text file is in. General detectors misread short Turkish files."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.errors import Invalid
from apps.worksheets.grid.cells import not_a_worksheet

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": gettext_lazy("Western European (Windows-1252)"),
    "cp1254": gettext_lazy("Turkish (Windows-1254)"),
    "cp1250": gettext_lazy("Central European (Windows-1250)"),
    "cp1251": gettext_lazy("Cyrillic (Windows-1251)"),
    "gb18030": gettext_lazy("Simplified Chinese (GB 18030)"),
    "cp950": gettext_lazy("Traditional Chinese (Big5)"),
    "cp932": gettext_lazy("Japanese (Shift JIS)"),
    "cp949": gettext_lazy("Korean (Windows-949)"),
    "iso8859-2": gettext_lazy("Central European (ISO 8859-2)"),
    "cp857": gettext_lazy("Turkish (DOS 857)"),
    "cp850": gettext_lazy("Western European (DOS 850)"),
    "mac-roman": gettext_lazy("Western European (Mac)"),
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PUNCTUATION = "\xa0–—‘’“”„«»…•°ºª€£×±µ²§"
_WESTERN = ("äöüß", "àâçéèêëîïôùûüœ", "áéíóúñü¿¡", "ãõáéíóúâêôàç", "åäöæøé", "àèéìòù")
_TURKISH = ("çğıİöşüâîû",)
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž")
# A code page is likely when the letters it yields all belong to one language.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1254": _TURKISH,
    "cp1250": _CENTRAL,
    "iso8859-2": _CENTRAL,
    "cp857": _TURKISH,
    "cp850": _WESTERN,
    "mac-roman": _WESTERN,
}
_COMMON_CHINESE = {"gb18030": "gb2312", "cp950": "big5"}
_CONTROL_BYTE = re.compile(b"[\x00-\x08\x0e-\x19]")
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
_SAMPLE_BYTES = 100_000


def decode(data: bytes, chosen: str, familiarity: Callable[[str], int]) -> tuple[str, str, bool]:
    """Return the text, its encoding, and whether that was a guess.

    `familiarity` counts the words it knows in a text, which settles most close calls.
    """
    if chosen:
        _check_encoding(chosen)
        return _decode_as(data, chosen), chosen, False
    if marked := _marked_encoding(data):
        return _decode_as(data, marked), marked, False
    if len(_CONTROL_BYTE.findall(data[:2000])) > len(data[:2000]) // 50 + 1:
        raise not_a_worksheet()
    try:
        return data.decode(), "utf-8", False
    except UnicodeDecodeError:
        lenient = data[:_SAMPLE_BYTES].decode(errors="replace")
    broken = lenient.count("\ufffd")
    if len(_foreign(lenient)) - broken > 2 * broken:  # UTF-8 with a fault in it: name the line
        return _decode_as(data, "utf-8"), "utf-8", False
    best = max(
        [*_ALPHABETS, "cp1251", *_COMMON_CHINESE],
        key=lambda name: _likelihood(data, name, familiarity),
    )
    return _decode_as(data, best), best, True


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(data), 2000) // 20):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _foreign(text: str) -> str:
    return re.sub("[\x00-\x7f]+", "", text)


def _likelihood(data: bytes, encoding: str, familiarity: Callable[[str], int]) -> float:
    sample = data[:_SAMPLE_BYTES] + b"\n".join(
        re.findall(rb"[\x80-\xff][^\n]*", data[_SAMPLE_BYTES:].partition(b"\n")[2])[:500]
    )
    text = sample.decode(encoding, errors="replace")
    letters = _foreign(text) or " "
    if encoding in _COMMON_CHINESE:
        # Accented Latin letters also pair up into Chinese characters, but never into runs.
        runs = "".join(re.findall("[\u3000-\u9fff\uff00-\uffef]{2,}", text))
        fitting = len(runs.encode(_COMMON_CHINESE[encoding], errors="ignore")) // 2
    elif encoding == "cp1251":
        fitting = len("".join(re.findall(r"\b(?:[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+)\b", text)))
    else:
        fitting = max(
            sum(letters.count(letter) for letter in {*alphabet, *alphabet.upper(), *_PUNCTUATION})
            for alphabet in _ALPHABETS[encoding]
        )
    return (fitting - 3 * letters.count("\ufffd")) / len(letters) + familiarity(text) / 10


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise Invalid(
            _("Line %(line)s is not valid %(encoding)s text. Choose another encoding.")
            % {"line": line, "encoding": encoding},
            code="encoding",
        ) from None


def _check_encoding(name: str) -> None:
    with suppress(LookupError, ValueError):
        if codecs.lookup(name).name not in _NOT_FOR_FILES:
            b"text".decode(name, errors="replace")  # fails for a codec such as "hex"
            return
    raise Invalid(
        _("“%(encoding)s” is not a known encoding.") % {"encoding": name},
        place="encoding",
        code="encoding",
    )
