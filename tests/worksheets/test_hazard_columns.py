import pytest

from tests.worksheets.sheets import modes, read, text_file


@pytest.mark.parametrize(
    "header",
    [
        "Department,Activity,Hazard source,Hazard,Cause,O,S,D,Legal reference",
        "Item,Activity,Source of harm,Failure mode,Cause,O,S,D,Legislation",
        "Bölüm,FAALİYET,Tehlike Kaynağı,Tehlike,Neden,Olasılık,Şiddet,Saptama,İlgili Mevzuat",
    ],
)
def test_source_activity_and_legal_reference_have_their_columns(header):
    rows = [header, "Yard,Loading,Forklift,Run over,No walkway,2,9,4,House rule 4"]
    [mode] = modes(read(text_file([row.split(",") for row in rows])))
    names = ("item", "activity", "source", "name", "cause", "legal_reference")
    expected = ["Yard", "Loading", "Forklift", "Run over", "No walkway", "House rule 4"]
    assert [mode[name] for name in names] == expected


def test_alone_they_stay_the_department_and_the_cause():
    rows = ["Faaliyet,Tehlike Kaynağı,Tehlike,Olasılık,Şiddet", "Yükleme,Forklift,Ezilme,2,5"]
    [mode] = modes(read(text_file([row.split(",") for row in rows])))
    assert (mode["item"], mode["cause"]) == ("Yükleme", "Forklift")
