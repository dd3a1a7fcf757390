"""One table, written in random layouts and encodings, reads back the same."""

import math
import random
from datetime import date, timedelta

import pytest

from tests.worksheets.sheets import docx, markdown, modes, read, text_file, xlsx

KEYS = ("item", "name", "cause", "S", "O", "D", "rpn")
OF_THE_ACTION = ("action", "owner", "due")
LANGUAGES = {
    "cp1252": (
        "Item, Failure mode, Cause, Severity, Occurrence, Detection, RPN, Action, Owner, Due",
        ["guard", "valve, worn", 'the "red" hose', "naïve; fix", "control", "cause"],
    ),
    "cp1254": (
        "Bölüm, Hata türü, Hata nedeni, Şiddet, Olasılık, Saptanabilirlik, RÖS, Alınacak tedbir, "
        "Sorumlu, Termin",
        ["ışık", "İplik", "yağ, sızıntı", "şaft; kırık", "risk"],
    ),
    "cp1250": (
        "Operacja, Rodzaj wady, Przyczyna, Znaczenie, Występowanie, Wykrywalność, LPR, Działania, "
        "Odpowiedzialny, Termin",
        ["wał", "pęknięcie", "łożysko, luz", "śruba"],
    ),
    "gbk": (
        "工序, 失效模式, 原因, 严重度, 频度, 探测度, 风险顺序数, 建议措施, 责任人, 期限",
        ["漏油", "阀门", "断裂", "温度过高"],
    ),
}


def random_rows(chance, words):
    def text():
        return " ".join(chance.choices(words, k=chance.randint(2, 3)))

    items = [text() for _ in range(3)]
    for _ in range(chance.randint(1, 12)):
        row = {key: text() for key in ("name", "cause", "action", "owner")}
        row |= {factor: chance.randint(1, 10) for factor in "SOD"}
        due = date(2027, 1, 1) + timedelta(chance.randrange(700))
        yield row | {
            "item": chance.choice(items),
            "rpn": row["S"] * row["O"] * row["D"],
            "due": due,
        }


def random_layout(chance, headers, rows):
    order = [*chance.sample(KEYS, len(KEYS)), *chance.sample(OF_THE_ACTION, len(OF_THE_ACTION))]
    case = chance.choice([str, str.upper, str.title])
    heading = chance.choice(["{text}", " {text} ", "{number}. {text}", "{text}\n", "{text}:"])
    rating = chance.choice(["{}", "{}.0", "{},0", " {} ", "{} - level"])
    day = chance.choice(["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%d-%b-%y"])
    table = [["Risk assessment of the mill"], ["Date:", "2027"], []][: chance.randint(0, 3)]
    table.append([heading.format(text=case(headers[k]), number=n + 1) for n, k in enumerate(order)])
    blank_means_above, item = chance.random() < 0.5, None
    for row in rows:
        cells = row | {factor: rating.format(row[factor]) for factor in "SOD"}
        cells["due"] = row["due"].strftime(day)
        if blank_means_above and row["item"] == item:
            cells["item"] = ""
        item = row["item"]
        table += [[str(cells[key]) for key in order], *[[]] * (chance.random() < 0.2)]
    margin = [""] * chance.randint(0, 2)
    return [margin + row for row in table]


@pytest.mark.parametrize("seed", range(100))
def test_a_table_reads_back_the_same(seed):
    chance = random.Random(seed)
    code_page = chance.choice(list(LANGUAGES))
    headers, words = LANGUAGES[code_page]
    rows = list(random_rows(chance, words))
    table = random_layout(
        chance, dict(zip(KEYS + OF_THE_ACTION, headers.split(", "), strict=True)), rows
    )
    encoding = chance.choice([code_page, "utf-8", "utf-8-sig", "utf-16"])
    data = xlsx(table) if seed % 20 == 0 else text_file(table, chance.choice(",;\t"), encoding)

    assert modes(read(data)) == [
        {
            "ref": str(number),
            **{key: row[key] for key in ("item", "name", "cause")},
            "ratings": {"team": {factor: row[factor] for factor in "SOD"}},
            "actions": [
                {"text": row["action"], "owner_name": row["owner"], "due_on": str(row["due"])}
            ],
        }
        for number, row in enumerate(rows, start=1)
    ]


LEVELS = {
    "matrix": {"O": range(1, 6), "S": range(1, 6)},
    "fine_kinney": {
        "O": (0.1, 0.2, 0.5, 1, 3, 6, 10),
        "F": (0.5, 1, 2, 3, 6, 10),
        "S": (1, 3, 7, 15, 40, 100),
    },
    "hybrid": dict.fromkeys("SOD", range(1, 11)),
}
WORKPLACE_KEYS = ("name", "effect", "O", "F", "S", "D", "score", "rater", "action", "after")
WORKPLACE_HEADERS = [
    "Hazard, Harm, Likelihood, Exposure, Severity, Detection, Risk, Rated by, Action, Residual {}",
    "Tehlike, Risk, Olasılık, Frekans, Şiddet, Tespit, Risk skoru, Değerlendiren, Önlem, {} (ÖS)",
    "Gevaar, Gevolg, Kans, Blootstelling, Ernst, Detectie, R, Beoordelaar, Maatregel, {}",
    "Peligro, Daño, Probabilidad, Exposición, Gravedad, Detección, Nivel de riesgo, Evaluador, "
    "Acción, {} residual",
]


@pytest.mark.parametrize("seed", range(120))
def test_an_assessment_under_any_model_reads_back_the_same(seed):
    chance = random.Random(seed)
    model = chance.choice(list(LEVELS))
    levels, raters = LEVELS[model], chance.choice([["team"], ["team"], ["Ann", "Ben"]])
    headers = dict(zip(WORKPLACE_KEYS, chance.choice(WORKPLACE_HEADERS).split(", "), strict=True))
    first = ["name", "effect", *levels, "score", *["rater"] * (len(raters) > 1)]
    chance.shuffle(first)
    later = chance.sample(list(levels), len(levels))
    header = [
        *map(headers.get, first),
        headers["action"],
        *(headers["after"].format(headers[key]) for key in later),
    ]
    mark, areas, expected = chance.choice(".,"), {}, []
    for area in ("Press", "Store", "Yard")[: chance.choice([1, 3])]:
        table = areas[area] = [list(map(chance.choice([str, str.upper]), header))]
        for number in range(chance.randint(2, 6)):
            name = f"{area} door {number} jams"
            given = {
                rater: {key: chance.choice(own) for key, own in levels.items()} for rater in raters
            }
            expected.append((name, "A crushed hand", given, "Fit a guard"))
            for rater, rating in given.items():
                figures = rating | {"score": math.prod(rating.values())}
                cells = {key: f"{value:g}".replace(".", mark) for key, value in figures.items()}
                cells |= {"name": name, "effect": "A crushed hand", "rater": rater}
                after = [f"{levels[key][0]:g}".replace(".", mark) for key in later]
                table.append([*map(cells.get, first), "Fit a guard", *after])
    if len(areas) > 1:
        data = (docx if seed % 20 == 0 else xlsx if seed % 5 == 0 else titled_tables)(**areas)
    else:
        data = chance.choice([markdown, text_file])(table)

    reading = read(data, all_sheets=len(areas) > 1)

    assert reading.model.key == model
    found = [
        (m["name"], m["effect"], m["ratings"], m["actions"][0]["text"]) for m in modes(reading)
    ]
    assert found == expected


def titled_tables(**tables):
    return b"".join(
        f"# {name}\n\n".encode() + markdown(rows) + b"\n" for name, rows in tables.items()
    )
