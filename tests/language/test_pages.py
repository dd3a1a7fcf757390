"""Every page and report of a site that was filled in one language and is read in the other."""

import re

import pytest
from django import forms
from django.db import transaction
from django.test import Client
from django.utils import translation

from apps.core.forms import NumberField
from apps.projects.models import Project
from apps.sensitivity.forms import ScenarioForm
from tests.language.catalogues import vocabulary, words
from tests.language.site import crawl, make_site
from tests.reports.reading import text_of, workbook_of

pytestmark = [pytest.mark.django_db, pytest.mark.once]

# Names and keys that are the same in every language.
UNTRANSLATED = words("DM VL ML MH VH UTC SQLite PostgreSQL English http testserver low mid high")
NOT_PAGES = r"^/api/|^/static/|/reports/now/|/study-file/|/export/|\.(csv|xlsx|jpg)$"
FORMS = "/(add|change|delete|edit|accept|run|compare|import|copy|paper)/|/team/."
NUMBERS_FOR_MACHINES = {
    *("value", "min", "max", "step", "href", "action", "hx-get", "id", "for"),
    *("x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "r", "rx", "dx", "dy", "width", "height"),
    *("viewbox", "stroke-width", "opacity"),
}


def read_site(client, site, skip):
    pages = crawl(client, ["/", "/knowledge-test/"], skip)
    anonymous = Client(headers={"Accept-Language": client.defaults["HTTP_ACCEPT_LANGUAGE"]})
    pages |= crawl(anonymous, ["/accounts/login/", "/join/unknown/"], skip)
    texts = {url: " ".join(page.texts) for url, page in pages.items()}
    for name in ("full", "mill"):
        now = f"/projects/{site.projects[name].pk}/reports/now/"
        texts[f"{name} PDF"] = text_of(client.get(now, {"kind": "pdf", "photos": "on"}).content)
        workbook = workbook_of(client.get(now, {"kind": "xlsx"}).content)
        cells = [cell for sheet in workbook for row in sheet.values for cell in row]
        texts[f"{name} XLSX"] = " ".join(c for c in workbook.sheetnames + cells if type(c) is str)
    texts["forms"] = text_of(client.get(now, {"kind": "forms"}).content)
    return pages, texts


def visit(blocker, *, written, read, skip=NOT_PAGES):
    with blocker.unblock(), transaction.atomic():
        with translation.override(written):
            site = make_site()
        client = Client(HTTP_ACCEPT_LANGUAGE=read)
        client.force_login(site.user, backend="django.contrib.auth.backends.ModelBackend")
        found = read_site(client, site, skip)
        transaction.set_rollback(True)
    return found


@pytest.fixture(scope="module")
def in_turkish(django_db_setup, django_db_blocker):
    return visit(django_db_blocker, written="en", read="tr")


def assert_none_in(places, find):
    found = [f"{place}: {each}" for place, text in places.items() if (each := find(text))]
    assert not found, "\n".join(found)


def test_the_walk_reaches_every_part_of_the_product(in_turkish):
    pages, _texts = in_turkish
    parts = {part for url in pages for part in url.split("/")}

    assert parts >= {"rate", "results", "methods", "sensitivity", "actions", "record", "history"}
    assert parts >= {"team", "worksheet", "import", "reports", "inbox", "admin", "status"}
    assert {page.elements[0][1]["lang"] for page in pages.values()} == {"tr"}


def test_a_turkish_reader_sees_only_turkish_words(in_turkish):
    known = vocabulary()["tr"] | UNTRANSLATED

    assert_none_in(in_turkish[1], lambda text: words(text) - known)


def test_an_english_reader_sees_nothing_that_was_stored_in_turkish(
    django_db_setup, django_db_blocker
):
    _pages, texts = visit(django_db_blocker, written="tr", read="en", skip=f"{NOT_PAGES}|{FORMS}")
    turkish = vocabulary()["tr"] - vocabulary()["en"] - words("min max Türkçe")

    assert_none_in(texts, lambda text: words(text) & turkish)


def test_people_read_decimal_commas(in_turkish):
    with_point = re.compile(r"(?<![\d.@])\d+\.\d+(?![\d.@])")

    assert re.search(r"\b0,\d{4}\b", in_turkish[1]["mill PDF"])
    assert_none_in(in_turkish[1], with_point.findall)


def test_machines_read_decimal_points(in_turkish):
    def spoiled(page):
        return [
            (tag, name, value)
            for tag, attributes in page.elements
            for name, value in attributes.items()
            if re.search(r"\d(,|%2C)\d", value)
            and (tag, name) != ("button", "value")  # may be a list of ids
            and (name in NUMBERS_FOR_MACHINES or re.fullmatch(r"[\d,]+", value) or name == "d")
        ] + [
            point
            for _tag, attributes in page.elements
            for point in attributes.get("points", "").split()
            if point.count(",") > 1
        ]

    assert {"svg", "progress"} <= {t for page in in_turkish[0].values() for t, _ in page.elements}
    assert_none_in(in_turkish[0], spoiled)


def test_every_number_field_takes_a_decimal_comma(in_turkish):
    """Walking the pages has imported every form, and made those of the admin panel."""

    def descendants(kind):
        return {each for child in kind.__subclasses__() for each in (child, *descendants(child))}

    by_form = {form: getattr(form, "base_fields", {}) for form in descendants(forms.BaseForm)}
    by_form[ScenarioForm] = ScenarioForm(Project().worded_model).fields
    fields = {
        f"{form.__name__}.{name}": field
        for form, own in by_form.items()
        for name, field in own.items()
        if isinstance(field, forms.FloatField)
    }

    assert {"SettingsForm.zeta", "LevelForm.value", "ScenarioForm.O"} <= fields.keys()
    assert [name for name, field in fields.items() if not isinstance(field, NumberField)] == []
