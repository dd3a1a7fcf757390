"""Formats, encodings, damage and limits."""

import codecs
import io
import zipfile
from pathlib import Path

import pytest

from apps.core import limits as core_limits
from apps.core.errors import Invalid, TooLarge
from apps.worksheets import limits
from tests.worksheets.sheets import (
    PLAIN,
    PLAIN_RATINGS,
    docx,
    markdown,
    modes,
    ods,
    ratings,
    read,
    text_file,
    warnings,
    xlsx,
    zipped,
)

XLS = Path(__file__).with_name("files") / "merged.xls"
HEADER = "Failure mode | Severity | Occurrence | Detection"


def repacked(data, change):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return zipped(change({name: archive.read(name) for name in archive.namelist()}))


def with_sheet_xml(data, old, new):
    part = "xl/worksheets/sheet1.xml"
    assert old in zipfile.ZipFile(io.BytesIO(data)).read(part)
    return repacked(data, lambda parts: parts | {part: parts[part].replace(old, new)})


@pytest.mark.parametrize(
    "data",
    [
        text_file(PLAIN, ";", "utf-8-sig"),
        text_file(PLAIN, "\t", "utf-16"),
        text_file(PLAIN, ",", "utf-16-be"),
        text_file(PLAIN, "|", lineterminator="\r"),
        text_file(PLAIN, ",", quoting=1),
        b"sep=;\r\n" + text_file(PLAIN, ";"),
        text_file(PLAIN).replace(b",", b" ,\xc2\xa0 ").replace(b"\r\n", b"\n\n,,,\n"),
        text_file(PLAIN) + b"\x1a",
        ods(PLAIN),
        docx(PLAIN),
        markdown(PLAIN),
        b"<!-- draft -->\r\n" + markdown(PLAIN).replace(b"\n", b"\r\n"),
        repacked(xlsx(PLAIN), lambda parts: parts | {"xl/vbaProject.bin": b"a macro"}),
    ],
    ids=range(13),
)
def test_every_way_of_saving_reads_the_same(data):
    assert modes(read(data)) == modes(read(PLAIN))
    assert ratings(read(data)) == PLAIN_RATINGS


def test_xls_with_merges_and_a_date():
    reading = read(XLS.read_bytes())
    assert ratings(reading) == [("Koruyucu açık", 8, 3, 2), ("Yağ sızıntısı", 8, 4, 6)]
    assert modes(reading)[0]["actions"] == [{"text": "Kilit takılması", "due_on": "2027-03-15"}]


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("cp1254", "HATA TÜRÜ | ŞİDDET | OLASILIK | SAPTANABİLİRLİK", "Işığın yetersizliği"),
        ("cp1254", HEADER, "Yağ sızıntısı"),
        ("cp857", "Hata türü | Şiddet | Olasılık | Tespit", "Yağ sızıntısı"),
        ("cp1252", "Mode de défaillance | Gravité | Fréquence | Détection", "Fuite à l’arrêt"),
        ("cp1252", HEADER, "Überdruck, 5 °C"),
        ("cp1250", "Rodzaj wady | Znaczenie | Występowanie | Wykrywalność", "Pęknięcie wału"),
        ("cp1251", HEADER, "Утечка масла"),
        ("gbk", "失效模式 | 严重度 | 频度 | 探测度", "漏油"),
        ("big5", "失效模式 | 嚴重度 | 發生度 | 難檢度", "漏油"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_stated(encoding, header, name):
    reading = read(text_file(f"{header}\n{name} | 8 | 3 | 2", ";", encoding))
    assert ratings(reading) == [(name, 8, 3, 2)]
    assert warnings(reading) == [("encoding", "")]


def test_a_chosen_encoding_is_not_second_guessed():
    reading = read(text_file(f"{HEADER}\n油漏れ | 8 | 3 | 2", ",", "cp932"), encoding="cp932")
    assert (ratings(reading), warnings(reading)) == ([("油漏れ", 8, 3, 2)], [])


@pytest.mark.parametrize("encoding", ["nonsense", "hex", "idna", "unicode_escape"])
def test_what_is_no_encoding_is_refused(encoding):
    with pytest.raises(Invalid, match="not a known encoding"):
        read(PLAIN, encoding=encoding)


def test_a_row_with_an_unquoted_comma_is_pointed_out():
    data = text_file(HEADER) + b"Leak,8,3,2\nFire,9,2,5\nRust, deep,4,7,6\n"
    assert ("long_row", "E4") in warnings(read(data))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (codecs.BOM_UTF8 + b"\n,,\n", "empty"),
        (xlsx(PLAIN)[:900], "damaged"),
        (with_sheet_xml(xlsx(PLAIN), b"</sheetData>", b"<row"), "damaged"),
        (XLS.read_bytes()[:700], "damaged"),
        (XLS.read_bytes()[:512] + "EncryptedPackage".encode("utf-16-le"), "password"),
        (ods(PLAIN, manifest="<manifest><encryption-data/></manifest>"), "password"),
        (zipped({"ppt/presentation.xml": "<p/>"}), "not a worksheet"),
        (zipped({"word/document.xml": "<w/>"}), "document is damaged"),
        (docx(PLAIN)[:900], "damaged"),
        (docx(PLAIN, finish=lambda document: document.element.body.clear()), "has no table"),
        (XLS.read_bytes()[:512] + "WordDocument".encode("utf-16-le"), "Save it as docx"),
        (b"%PDF-1.7\n1 0 obj", "not a worksheet"),
        (b"<html><table><tr><td>Failure mode", "not a worksheet"),
        (bytes(range(256)) * 4, "not a worksheet"),
        (text_file(HEADER) + b'"Leak,8,3,2\nFire,9,2,5\n', "Row 2 has a quotation mark"),
        (f"{HEADER}\nŞğıİ Şğıİ".encode() + b"\xff", "Line 2 is not valid"),
        (b"Dear colleague,\nplease find the file attached.", "No failure modes|No columns"),
        (text_file(f"{HEADER}\n{'x' * 5001} | 8 | 3 | 2"), "A2: This text is longer"),
    ],
    ids=range(19),
)
def test_a_file_that_cannot_be_read_gets_a_plain_message(data, message):
    with pytest.raises(Invalid, match=message):
        modes(read(data))


def test_a_huge_empty_range_imports_normally():
    declared = with_sheet_xml(xlsx(PLAIN), b'ref="A1:G3"', b'ref="A1:XFD1048576"')
    far_style = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    empty_rows = (
        '<table:table-row table:number-rows-repeated="1048570">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    for data in (with_sheet_xml(declared, b"</sheetData>", far_style), ods(PLAIN, tail=empty_rows)):
        assert ratings(read(data)) == PLAIN_RATINGS


def test_a_stray_cell_far_away_is_named():
    with pytest.raises(TooLarge, match="Sheet1!XFD1048576"):
        read(xlsx(PLAIN, finish=lambda sheet: sheet.write("XFD1048576", "x")))


def test_cells_repeated_past_the_memory_cap_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACK_MEMORY_BYTES", 200 * core_limits.MEGABYTE)
    repeated = (
        '<table:table-row table:number-rows-repeated="5000"><table:table-cell '
        'table:number-columns-repeated="1500" office:value-type="string"><text:p>x</text:p>'
        "</table:table-cell></table:table-row>"
    )
    with pytest.raises(TooLarge):
        read(ods(PLAIN, tail=repeated))


@pytest.mark.parametrize(
    ("module", "limit", "value", "write"),
    [
        (core_limits, "FAILURE_MODES", 1, text_file),
        (core_limits, "UPLOAD_BYTES", 50, text_file),
        (limits, "FILLED_CELLS", 10, text_file),
        (limits, "FILLED_CELLS", 10, xlsx),
        (limits, "CHARACTERS", 50, xlsx),
        (limits, "COLUMNS", 5, text_file),
        (limits, "UNPACKED_BYTES", 1000, xlsx),
        (limits, "UNPACK_SECONDS", 0.001, xlsx),
        *((limits, "FILLED_CELLS", 10, write) for write in (docx, markdown, ods)),
        *((limits, "COLUMNS", 5, write) for write in (docx, markdown)),
        *((limits, "ROWS", 2, write) for write in (docx, markdown)),
        *((limits, "SHEETS", 0, write) for write in (docx, markdown)),
        (limits, "CHARACTERS", 50, docx),
        (limits, "UNPACKED_BYTES", 1000, docx),
    ],
)
def test_each_limit_refuses(monkeypatch, module, limit, value, write):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(TooLarge):
        read(write(PLAIN))
