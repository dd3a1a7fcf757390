import pytest
from django.utils import translation

from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from apps.structure import tree
from apps.worksheets.reading.choices import Choices
from apps.worksheets.selectors import preview_merge
from apps.worksheets.services import import_worksheet, merge_worksheet
from tests import factories
from tests.process_sheet import HEADER, process_rows, process_sheet
from tests.structured_study import structured_study
from tests.worksheets.round_trip import Export
from tests.worksheets.sheets import read, text_file, warnings, xlsx
from tests.worksheets.test_export import assert_survives

BODY = """
    Pump | Shaft | Machine: lathe | Carry the rotor | Noise; Leak | 8 | Bends  | Too thin | Rule | 3 | Test | 4 | Thicken | Measure
         |       |                |                 |             |   |        | Too soft |      | 2 |      | 5 |         |
         |       |                | Seal            |             |   |        |          |      |   |      |   |         |
         | Rotor |                | Move water      | No flow     | 7 | Cracks | Frost    |      | 1 |      | 6 |         |
"""  # noqa: E501
HEADERS = {
    "Next higher level|Focus element|Next lower level|Focus element function|Failure effects|"
    "Severity|Failure mode|Failure cause|Prevention controls|Occurrence|Detection controls|"
    "Detection|Preventive action|Detection action": "design",
    "1. Proses Öğesi|2. Proses Adımı|3. Proses İş Öğesi (4M)|Proses Adımının Fonksiyonu|"
    "Hata Etkisi|Şiddet|Hata Türü|Hata Nedeni|Mevcut Önleyici Kontrol|Olasılık|"
    "Mevcut Tespit Kontrolü|Saptama|Önleyici Faaliyet|Tespit Faaliyeti": "process",
    "Bir Üst Seviye|Odak Eleman|Bir Alt Seviye|Odak Elemanın İşlevi|Hata Etkisi|Şiddet|Hata Türü|"
    "Hata Nedeni|Önleme Kontrolleri|Olasılık|Saptama Kontrolleri|Saptama|Önleme Aksiyonu|"
    "Saptama Aksiyonu": "design",
    "Prozessobjekt|Prozessschritt|Prozessursachenelement|Funktion des Prozessschritts|Fehlerfolge|"
    "B|Fehlerart|Fehlerursache|Vorhandene Vermeidungsmaßnahme|A|Vorhandene Entdeckungsmaßnahme|E|"
    "Vermeidungsmaßnahme|Entdeckungsmaßnahme": "process",
    "Nächsthöhere Ebene|Fokuselement|Nächstniedrigere Ebene|Funktion des Fokuselements|Fehlerfolge|"
    "Bedeutung|Fehlerart|Fehlerursache|Vermeidungsmaßnahme|Auftreten|Entdeckungsmaßnahme|"
    "Entdeckung|Vermeidungsmaßnahme|Entdeckungsmaßnahme": "design",
}


@pytest.fixture
def user(db):
    return factories.make_user()


def outline(study):
    """Each function, with its element and the refs of each of its failure modes."""
    return [
        (f.element.label, f.text, [[c.row.ref for c in each.chains] for each in f.failures])
        for f in tree.of_study(parse_study(study)).functions()
        if f.element.level == "focus"
    ]


def test_a_process_sheet_keeps_its_shape(user):
    project, preview = import_worksheet(user, process_sheet())
    study = export_study(user, project.pk)
    assert outline(study) == [
        ("OP10 Fit the seal", "Seat the seal at 4.0 ±0.2 mm", [["1", "2"], ["3"]]),
        ("OP20 Bolt the cover", "Tighten to 9 ±1 Nm", [["4", "5"]]),
    ]
    assert (project.kind, project.customer, project.fmea_number, project.programme) == (
        *("process", "A boiler maker", "PF-7", "2029 K2"),
    )
    chain = project.failure_modes.get(ref="2")
    assert (chain.effect, chain.notes) == ("Plant: rework (4)\nUser: the pump drips (7)", "")
    assert (chain.work_element.kind, chain.work_function.text) == ("person", "Lay the seal in flat")
    assert (chain.prevention_controls, chain.detection_controls) == ("Guide ring", "Looked at")
    assert [(a.kind, a.owner_name) for a in chain.actions.all()] == [
        ("prevention", "Line engineer"),
        ("detection", "Line engineer"),
    ]
    seat = chain.failure.function
    assert (seat.symbol, seat.requirement) == ("SC", "4.0 ±0.2 mm")
    assert seat.control_lines.get().reaction == "Stop and sort"
    assert warnings(preview.reading) == []
    assert "symbol_spreads" in [note.code for note in preview.reading.notes.entries]
    assert [offer.value for offer in preview.reading.notes.offers] == ["action_priority"]
    assert preview_merge(user, project.pk, process_sheet()).plan.differences == []


@pytest.mark.parametrize("merges", ["", "A2:A5 B2:B4 C2:C3 D2:D3 E2:E3 F2:F3 G2:G3"])
@pytest.mark.parametrize("header", HEADERS)
def test_languages_kinds_and_cells_that_go_on(header, merges):
    study = read(xlsx(header + BODY, merges)).checked_study()
    assert study["kind"] == HEADERS[header]
    assert outline(study) == [
        ("Shaft", "Carry the rotor", [["1", "2"]]),
        ("Shaft", "Seal", []),
        ("Rotor", "Move water", [["3"]]),
    ]
    first, second, third = study["failure_modes"]
    assert (second["effect"], second["ratings"]["team"]["S"]) == ("Noise\nLeak", 8)
    assert (second["work_element"], third.get("work_element")) == (first["work_element"], None)
    assert (first["prevention_controls"], first["detection_controls"]) == ("Rule", "Test")
    assert [action["kind"] for action in first["actions"]] == ["prevention", "detection"]


@pytest.mark.parametrize(
    ("column", "text", "code"), [(8, "9", "severities_differ"), (7, "Fire", "effects_differ")]
)
def test_rows_that_disagree_are_kept_apart_and_named(column, text, code):
    rows = process_rows()
    rows[1][column] = text
    reading = read(text_file([HEADER, *rows]))
    assert outline(reading.study)[0][2] == [["1"], ["2"], ["3"]]
    severities = [mode["ratings"]["team"]["S"] for mode in reading.study["failure_modes"]]
    assert severities == [int(row[8]) for row in rows]
    assert warnings(reading) == [(code, "J3")]


def test_case_and_a_full_stop_make_nothing_new():
    rows = process_rows()
    for column in (2, 5, 9):
        rows[1][column] = f"{rows[1][column].upper()}."
    assert outline(read(text_file([HEADER, *rows])).study)[0][2] == [["1", "2"], ["3"]]


def test_a_sheet_for_each_step():
    sheets = {
        "2 Structure analysis": "Process item|Process step|Work element\nLine|OP10 Fill|Man\n||Pump"
        "\n|OP20 Cap|",
        "3 Function analysis": "Process step|Function|Requirement\nOP10 Fill|Dose jam|250 g",
        "4 Failure analysis": "Process step|Failure mode|Effect|Work element|Cause\n"
        "OP10 Fill|Too little|Complaint|Pump|Air in the hose",
        "5 Risk analysis": "Failure mode|Prevention controls|Severity|Occurrence|Detection\n"
        "Too little|Bleed it|5|4|3",
    }
    reading = read(xlsx(**sheets))
    assert (reading.other_sheets, warnings(reading)) == ([], [])
    assert outline(reading.study) == [("OP10 Fill", "Dose jam", [["1"]])]
    elements = {each["name"]: each["id"] for each in reading.study["structure"]["elements"]}
    assert list(elements) == ["Line", "Fill", "Man", "Pump", "Cap"]
    assert reading.study["failure_modes"][0]["work_element"] == elements["Pump"]


def test_it_can_be_read_flat_and_a_flat_sheet_with_a_structure(user):
    project, _preview = import_worksheet(user, process_sheet(), Choices(structure="flat"))
    assert (project.is_structured, project.failure_modes.count()) == (False, 5)
    sheet = text_file("Item|Function|Job|Failure mode|S|O|D\nPress|Seat|Hold|Tilts|8|3|2")
    assert "structure" not in read(sheet).study
    study = read(sheet, columns={"C": "function", "B": "extra"}).study
    assert outline(study) == [("Press", "Hold", [["1"]])]


@pytest.mark.parametrize("file_format", ["xlsx", "csv"])
def test_the_export_comes_back_whole(user, file_format):
    study = structured_study()
    study["structure"]["functions"].append({"id": "bare", "element": "line", "text": "Run"})
    assert_survives(user, study, file_format)


def test_edits_to_an_export(user):
    export = Export(user, import_study(user, structured_study()))
    export.set("1", {"Failure mode": "Not home", "Function": "Press it home"})
    export.add(
        {"Ref": "6", "Item": "OP30 Test", "Function": "Find leaks", "Failure mode": "Missed"}
    )
    study = read(export.content).checked_study()
    assert outline(study) == [
        ("OP10 Press the bearing", "Press it home", [["1", "2"], ["3"]]),
        ("OP20 Seal", "Close the housing", [["4"]]),
        ("OP30 Test", "Find leaks", [["6"]]),
    ]
    export.set(
        "4", {"Work element": "Robot", "Special symbol": "CC", "System or process": "Line 2"}
    )
    export.set("3", {"Special symbol": "Far too long to be a symbol"})
    assert [code for code, _place in warnings(export.merge().reading)] == ["structure_kept"]
    leak = export.project.failure_modes.get(ref="4")
    assert (leak.work_element.name, leak.work_element.parent.number) == ("Robot", "OP20")
    assert (leak.failure.function.symbol, leak.work_element.parent.parent.name) == ("CC", "Line 2")
    assert export.project.special_symbols.count() == 2
    assert export.preview().plan.differences == export.preview().plan.clashes == []
    assert outline(export_study(user, export.project.pk)) == outline(study)
    assert export.stored()["2"]["name"] == "Not home"
    export.set("2", {"Failure mode": "Proud"})
    assert [problem.code for problem in export.preview().reading.problems] == ["shared_text"]


def test_the_table_alone_has_the_structure_of_its_rows(user):
    project, _preview = import_worksheet(user, process_sheet())
    export = Export(user, project, table_only=True)
    study = read(export.content).checked_study()
    assert outline(study) == outline(export_study(user, project.pk))
    assert study["failure_modes"][1]["actions"][1]["kind"] == "detection"
    assert export.preview().plan.differences == []


@pytest.mark.parametrize(
    ("severity", "chains"), [("7", [["1", "2", "6"], ["3"]]), ("9", [["1", "2"], ["3"], ["6"]])]
)
def test_a_new_row_joins_its_failure_mode_only_at_the_same_severity(user, severity, chains):
    project, _preview = import_worksheet(user, process_sheet())
    rows = process_rows()
    new = [
        "6",
        *rows[0][1:3],
        "Method",
        *rows[0][4:8],
        severity,
        rows[0][9],
        "Rushed",
        *rows[0][11:],
    ]
    merge_worksheet(user, project.pk, text_file([HEADER, *rows, new]))
    study = export_study(user, project.pk)
    assert outline(study)[0][2] == chains
    chain = project.failure_modes.get(ref="6")
    assert (chain.work_element.kind, chain.ratings.get().severity) == ("method", int(severity))


def test_the_table_alone_reads_in_turkish(user):
    project, _preview = import_worksheet(user, process_sheet())
    with translation.override("tr"):
        content = Export(user, project, table_only=True).content
    assert outline(read(content).study) == outline(export_study(user, project.pk))
