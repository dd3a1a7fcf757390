import re
from dataclasses import astuple
from functools import cache
from pathlib import Path

import django
import polib
import rest_framework

from apps.core.vocabulary import WORDS
from apps.reuse.checklists import SECTORS, get_checklist
from tests.factories import ROOT

PO = ROOT / "fmea_site/locale/tr/LC_MESSAGES/django.po"
PLACEHOLDER = re.compile(r"%\(\w+\)[sdg]|%%|\{\w+\}")


def translations(entry):
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def words(text):
    """Runs of two or more Latin letters, in lower case whichever the language."""
    plain = PLACEHOLDER.sub(" ", text).replace("İ", "i").lower().replace("ı", "i")
    return set(re.findall("[a-zâçğöşü]{2,}", plain))


@cache
def vocabulary():
    """The words of each language, in our catalogue and in those of Django and DRF."""
    files = [PO.with_suffix(".mo")]
    for package in (django, rest_framework):
        files += Path(package.__file__).parent.glob("**/locale/tr/LC_MESSAGES/django.mo")
    entries = [entry for file in files for entry in polib.mofile(str(file))]
    texts = {
        "en": [f"{entry.msgid} {entry.msgid_plural}" for entry in entries],
        "tr": [text for entry in entries for text in translations(entry)],
    }
    for (language, _kind), swaps in WORDS.items():
        texts[language] += swaps.values()
    for language, each in texts.items():
        for checklist in (get_checklist(sector, language) for sector in SECTORS):
            each.append(checklist.name)
            each += (text for one in checklist.questions.values() for text in astuple(one)[1:-1])
    return {language: words(" ".join(each)) for language, each in texts.items()}
