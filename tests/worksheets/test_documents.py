"""Tables in Word and Markdown."""

import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from apps.worksheets.grid.files import open_workbook
from tests.worksheets.sheets import (
    PLAIN,
    PLAIN_RATINGS,
    docx,
    markdown,
    modes,
    ratings,
    read,
    text_file,
)

TITLE = "Field | Detail\nProcess | Pressing"


def sheets_of(data):
    return {sheet.name: sheet.rows for sheet in open_workbook(data, "", len).sheets}


def test_each_word_table_is_a_sheet_named_after_its_heading():
    def add_more(document):
        document.add_paragraph("This one has no heading of its own.")
        document.add_table(1, 1).cell(0, 0).text = "a"
        document.add_paragraph("Sign-off")
        document.add_table(1, 1).cell(0, 0).text = "b"

    reading = read(docx(About=TITLE, Ratings=PLAIN, finish=add_more))
    assert list(reading.sheets) == ["About", "Ratings", "Ratings (2)", "Sign-off"]
    assert (reading.layout.sheet.name, ratings(reading)) == ("Ratings", PLAIN_RATINGS)


def test_merged_word_cells_count_for_each_of_their_rows():
    table = """
        Step         |       | Rating   |            |
        Failure mode | Cause | Severity | Occurrence | Detection
        Leak         | Seal  | 8        | 3          | 2
                     | Crack |          | 4          | 6
    """
    reading = read(docx(table, merges="A1:B1 C1:E1 A3:A4 C3:C4"))
    assert ratings(reading) == [("Leak", 8, 3, 2), ("Leak", 8, 4, 6)]
    assert reading.warnings == []


def test_tracked_changes_and_content_controls_read_as_word_shows_them():
    def edit(document):
        cell = document.tables[0].cell(1, 3)
        cell.text = ""
        for xml in (
            "<w:del {}><w:r><w:delText>8</w:delText></w:r></w:del>",
            "<w:ins {}><w:r><w:t>1</w:t></w:r></w:ins>",
            "<w:sdt {}><w:sdtContent><w:r><w:t>0</w:t></w:r></w:sdtContent></w:sdt>",
        ):
            cell.paragraphs[0]._p.append(parse_xml(xml.format(nsdecls("w"))))
        deleted = document.tables[0].rows[2]._tr.get_or_add_trPr()
        deleted.append(parse_xml(f"<w:del {nsdecls('w')}/>"))

    assert ratings(read(docx(PLAIN, finish=edit))) == [("Guard is open", 10, 3, 2)]


def test_each_markdown_table_is_a_sheet_named_after_its_heading():
    text = b"a | b\n:-|-:\n1 | 2\n\nProse | with a pipe\n\n## The *press* ##\nSome prose.\n\n"
    text += markdown(PLAIN) + b"\nRisks\n-----\n" + markdown(TITLE) + b"\n" + markdown(TITLE)
    sheets = sheets_of(text)
    assert list(sheets) == ["Table 1", "The press", "Risks", "Risks (2)"]
    assert sheets["Table 1"] == {0: {0: "a", 1: "b"}, 1: {0: "1", 1: "2"}}
    assert ratings(read(text)) == PLAIN_RATINGS


@pytest.mark.parametrize("between", [b"\n", b"|--|--|--|--|--|--|--|\n", b"A remark\n"])
def test_no_markdown_row_is_lost_after_a_gap(between):
    text = markdown(PLAIN).replace(b"| 2 | Store", between + b"| 2 | Store")
    assert ratings(read(text)) == PLAIN_RATINGS


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("**8**", "8"),
        ("**_Hot_** `oil`", "Hot oil"),
        (r"a \| b \*c\*", "a | b *c*"),
        ("one<br/>two", "one\ntwo"),
        ("[Manual](https://example.org) [7](#row-7)", "Manual (https://example.org) 7"),
        ("part_no_7, 2*3*4, <5 mm, R&D &lt; 1", "part_no_7, 2*3*4, <5 mm, R&D < 1"),
    ],
)
def test_markup_is_taken_off_and_text_is_kept(written, shown):
    assert sheets_of(f"| a |\n|---|\n| {written} |".encode())["Table 1"][1] == {0: shown}


def test_a_table_inside_a_csv_cell_stays_text():
    note = markdown(TITLE).decode().strip()
    rows = [["Failure mode", "Severity", "Notes"], ["Leak", "8", note]]
    assert modes(read(text_file(rows), unrated=True))[0]["notes"] == note
