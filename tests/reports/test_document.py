"""Chosen chapters and departments, the logo, photos and roles, in PDF and in Word."""

from dataclasses import replace
from io import BytesIO

import docx
import pytest
from docx.oxml.ns import qn
from pypdf import PdfReader

from apps.core.errors import Invalid
from apps.exchange.studyfile.parser import parse_study
from apps.projects.models import Chapter
from apps.reports.choices import Choice
from apps.reports.content.chapters import chapters
from apps.reports.content.summary import headline_figures
from apps.reports.narrowing import narrowed
from apps.reports.palette import FILLS
from apps.reports.pdf.report import write_pdf
from apps.reports.subject import subject_of_file
from apps.reports.word.report import write_docx
from apps.reports.xlsx import write_xlsx
from tests.factories import case
from tests.full_study import AWKWARD, approved_study, fine_kinney_study, full_study
from tests.reports.reading import pages_of, records, text_of, word_text_of, workbook_of


def subject(study, *, only=Chapter.values, without=(), photos=False, revision=None):
    choice = Choice(set(Chapter.values) - set(only), without)
    return narrowed(subject_of_file(parse_study(study), revision, photos=photos), choice)


def test_a_part_counts_what_it_prints_and_keeps_the_ranks_of_the_whole():
    study = case("yarn-mill")
    others = {mode["item"] for mode in study["failure_modes"]} - {"Fuel tank"}
    own = {mode["ref"] for mode in study["failure_modes"] if mode["item"] == "Fuel tank"}
    whole, part = subject(study), subject(study, without=others)
    assert part.ranking == [pair for pair in whole.ranking if pair[0].ref in own]
    urgent = sum(row["priority"] == "act_now" for _mode, row in part.ranking)
    assert [count for _label, count in headline_figures(part)[:2]] == [len(own), urgent]
    pages = pages_of(write_pdf(part))
    assert "covers only some items: Fuel tank." in pages[0]
    assert f"printed: {len(own)} of 50. “Act now” among those left out: {21 - urgent}." in pages[0]
    assert all("Only some items" in page for page in pages)
    assert "3 46 Fuel tank Plastic tank with no earthing" in " ".join(pages)
    for text in (" ".join(pages), word_text_of(write_docx(part))):
        assert not [m.name for m, _row in whole.ranking if m.ref not in own and m.name in text]
    book = workbook_of(write_xlsx(part))
    assert {row["No."] for row in records(book["FMEA form"])} == own
    assert book["Record"]["A2"].value == "Only some items"


def test_a_part_with_nothing_in_it_is_refused():
    study = full_study()
    with pytest.raises(Invalid, match="every failure mode"):
        subject(study, without={mode.get("item", "") for mode in study["failure_modes"]})


def test_only_the_chosen_chapters_are_printed():
    chosen = subject(full_study(), only=["method", "signatures"])
    assert [each.title for each in PdfReader(BytesIO(write_pdf(chosen))).outline] == [
        "Method",
        "Signatures",
    ]
    assert "FMEA form" not in workbook_of(write_xlsx(chosen)).sheetnames


def test_each_role_has_a_line_and_a_missing_one_is_named():
    text = text_of(write_pdf(subject(full_study(), only=["signatures"])))
    assert "Employer The employer Owner OHS specialist Workplace physician Dr Su H-7" in text
    assert "are blank: OHS specialist, Workers' representative, Support staff." in text
    assert "Registration number 2 2562 01 Activity code 25.62" in text


def test_a_revision_prints_the_logo_that_it_froze():
    study = approved_study()
    study["record"] = {}
    assert subject(study).logo is None
    cover = PdfReader(BytesIO(write_pdf(subject(study, only=["team"], revision=1)))).pages[0]
    assert len(cover.images) == 1


def test_photos_stand_in_their_rows_with_the_bands_before_and_after():
    chosen = subject(full_study() | {"kind": "workplace"}, only=["form", "actions"], photos=True)
    content = write_pdf(chosen)
    assert [len(page.images) for page in PdfReader(BytesIO(content)).pages] == [1, 1, 1]
    _cover, form, plan = pages_of(content)
    assert "Hand reaches the die Open guard" in form
    assert all(typed in form for typed in ("The 60 t press", "Blanking", "House rule 4"))
    assert all("Act now" in page and "Planned" in page for page in (form, plan))
    rows = [
        row for table in docx.Document(BytesIO(write_docx(chosen))).tables for row in table.rows
    ]
    pictured = [
        "".join(row._tr.xpath(".//w:t/text()")) for row in rows if row._tr.xpath(".//a:blip")
    ]
    assert ["Open guard" in pictured[0], "The curtain in place" in pictured[1]] == [True, True]


def test_word_has_headings_repeating_headers_shading_and_page_numbers():
    whole = subject(fine_kinney_study())
    file = docx.Document(BytesIO(write_docx(whole)))
    headings = [each.text for each in file.paragraphs if each.style.name == "Heading 1"]
    assert headings == [part.title for part in chapters(whole)]
    form = next(table for table in file.tables if table.rows[1:] and "Rank" in table._tbl.xml)
    assert form._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader")
    used = set(file.element.xpath("//w:pStyle/@w:val"))
    styles = [style.element for style in file.styles if style.style_id in used]
    assert len(styles) == len(used)
    fills = {shade.get(qn("w:fill")) for style in styles for shade in style.xpath(".//w:shd")}
    assert len(fills) > 2
    assert fills <= {colour[1:] for colour in FILLS.values()}
    section = file.sections[0]
    assert section.page_width > section.page_height
    assert section.footer._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]
    assert file.core_properties.language == "en-GB"
    assert any("editable copy" in each.text for each in file.paragraphs)


def test_an_approved_revision_gives_the_same_word_file_on_any_day(monkeypatch):
    approved = subject(approved_study(), only=["form"], revision=1)
    first = write_docx(approved)
    monkeypatch.setattr("time.localtime", lambda *_moment: (2031, 2, 3, 4, 5, 6, 0, 34, 0))
    assert write_docx(approved) == first


def test_word_keeps_any_text_as_text():
    whole, odd = subject(full_study()), "a\x01b\x0bc\ufffe</w:t>&<!--rows-->"
    whole.study.failure_modes[0].name = odd
    renamed = replace(whole, study=whole.study.model_copy(update={"name": odd}))
    text = word_text_of(write_docx(renamed))
    assert text.count("a b c </w:t>&") > 2
    assert AWKWARD in text
