import pytest

from apps.core.searching import holding_every_word
from apps.core.text import search
from apps.projects.models import FailureMode

TEXTS = ["ÇELİK halat", "ışık", "ISI", "Straße", "c\u0327elik", "Nguyễn", "ﬁltre", "ΟΔΟΣ", "Ёлка"]
TEXTS += ["100% a_b", "c:\\yol", "ağır yük", "x²", "axb"]
QUERIES = [
    "celik",
    "HALAT çelik",
    "ISIK",
    "ısı",
    "STRASSE",
    "ß",
    "nguyen",
    "filtre",
    "οδος",
    "ЕЛКА",
]
QUERIES += ["%", "a_b", "\\", "AĞIR pres", "x2", " "]


@pytest.mark.parametrize("query", [*QUERIES, "celikhalat"])
def test_the_database_finds_what_search_finds(team, query):
    rows = FailureMode.objects.bulk_create(
        FailureMode(project=team.project, ref=f"X{n}", name=name, item="Pres", position=n)
        for n, name in enumerate(TEXTS, start=10)
    )
    found = team.project.failure_modes.filter(
        holding_every_word(query, ["name", "item"]), ref__startswith="X"
    )
    assert list(found) == [row for row in rows if search(query)(row.name, row.item)]
    assert found.exists() == (query in QUERIES)
