"""The Turkish catalogue against the source. `make messages` brings it up to date."""

import re
import shutil
from collections import Counter

import polib
import pytest
from django.core.management import call_command

from tests.factories import ROOT
from tests.language.catalogues import PLACEHOLDER, PO, translations
from tests.processes.fixtures import unavailable

GLOSSARY = {
    r"\bFMEA\b": "HTEA",
    r"\bRPN": "RÖS",
    r"(?i)failure mode": r"(?i)hata tür",
    r"(?i)\bseverity": r"(?i)şiddet",
    r"(?i)\boccurrence": r"(?i)olasılı",
    r"(?i)\bdetection(?! (control|action))": r"(?i)saptanabilirli",
    r"(?i)\bdetection (control|action)": r"(?i)saptayıcı",
    r"(?i)corrective action": r"(?i)düzeltici faaliyet",
    r"OHS specialist": "İSG uzman",
    r"(?i)facilitator": r"(?i)moderatör",
    r"(?i)(?<!\()threshold": r"(?i)eşi[kğ]",
}


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(str(PO))


def key(entry):
    return entry.msgctxt or "", entry.msgid, entry.msgid_plural


def pairs(catalogue):
    return [(e.msgid_plural or e.msgid, text) for e in catalogue for text in translations(e)]


def test_it_holds_exactly_the_messages_of_the_source(catalogue, tmp_path, monkeypatch, settings):
    if not shutil.which("xgettext"):
        unavailable("GNU gettext is not installed")
    # makemessages writes beside the files that it reads, so it gets a copy.
    for folder in ("apps", "fmea_site", "templates"):
        unwanted = shutil.ignore_patterns("__pycache__", "locale", "examples", "fonts")
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=unwanted)
    settings.LOCALE_PATHS = [tmp_path / "locale"]
    monkeypatch.chdir(tmp_path)

    call_command("makemessages", locale=["tr"], verbosity=0)

    source = set(map(key, polib.pofile(str(tmp_path / "locale/tr/LC_MESSAGES/django.po"))))
    known = set(map(key, catalogue))
    assert {"missing": source - known, "stale": known - source} == {
        "missing": set(),
        "stale": set(),
    }


def test_every_message_is_translated_and_none_is_fuzzy(catalogue):
    assert [entry.msgid for entry in catalogue if not entry.translated()] == []


def test_the_compiled_catalogue_is_up_to_date(catalogue):
    compiled = polib.mofile(str(PO.with_suffix(".mo")))

    assert {key(e): translations(e) for e in compiled} == {
        key(e): translations(e) for e in catalogue
    }


def test_placeholders_and_markup_match(catalogue):
    def parts(text):
        return Counter(re.findall(rf"{PLACEHOLDER.pattern}|%|</?\w+[^>]*>|[<>]", text))

    assert [pair for pair in pairs(catalogue) if parts(pair[0]) != parts(pair[1])] == []


def test_no_suffix_is_glued_to_a_placeholder(catalogue):
    """Its vowels would depend on a value that the translation cannot know."""
    glued = re.compile(r"(%\(\w+\)[sdg]|\{\w+\})(</\w+>|”)?['’]?[^\W\d]")

    assert [text for _source, text in pairs(catalogue) if glued.search(text)] == []


def test_no_translation_starts_with_a_small_dotted_i(catalogue):
    """Django capitalises labels without regard to language: "işyeri" would become "Işyeri"."""
    assert [text for _source, text in pairs(catalogue) if text.startswith("i")] == []


@pytest.mark.parametrize(("english", "turkish"), GLOSSARY.items())
def test_the_glossary_is_kept_to(catalogue, english, turkish):
    uses = [text for source, text in pairs(catalogue) if re.search(english, source)]

    assert uses
    assert [text for text in uses if not re.search(turkish, text)] == []
