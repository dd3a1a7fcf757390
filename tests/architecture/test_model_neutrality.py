"""Only a risk model's own modules, and what speaks version 1, may name its factors and scores."""

import re

from tests.factories import ROOT

LITERAL = re.compile(
    r"""["'][OSD]["']|\.[OSD]\b|%\([OSD]\)|^\s*[OSD] ?[=:]"""
    r"|(?i:rpn[123]|\boccurrence|(?<!kind\.)\bdetection(?![_ ](controls|action)))",
    re.MULTILINE,
)
OWN = re.compile(r"/(migrations|risk_models|hybrid|methods)/|/hybrid[._]|^apps/scoring/scales\.py")
ALLOWED = {
    "apps/structure/gaps.py": "a word in a cell of controls, not a factor",
    "apps/actions/models/actions.py": "a kind of action, not a factor",
    "apps/results/methods.py": "names each method",
    "apps/scoring/inputs.py": "the released Settings",
    "apps/scoring/panel.py": "carries the released settings that a sweep varies",
    "apps/results/schema.py": "version 1 of the result",
    "apps/sensitivity/fingerprint.py": "the text that release 1.0 hashed",
    "apps/results/frozen.py": "reads version 1 of the result",
    "apps/exchange/studyfile/schema/project.py": "version 1 of the study file",
    "apps/exchange/studyfile/frozen.py": "checks version 1 of the result",
    "apps/projects/models/project.py": "the columns of release 1.0",
    "apps/projects/models/ratings.py": "the columns of release 1.0",
    "apps/library/models/scales.py": "the columns of release 1.0",
    "apps/library/starter/questions.py": "test questions about the thesis's method",
}


def sources():
    for folder in ("apps", "templates", "static", "fmea_site"):
        for path in (ROOT / folder).rglob("*"):
            if (
                path.suffix in (".py", ".html", ".txt", ".js", ".css")
                and "vendor" not in path.parts
            ):
                yield path.relative_to(ROOT).as_posix(), path.read_text("utf-8")


def test_no_other_file_names_a_models_factors_or_scores():
    naming = {name for name, text in sources() if LITERAL.search(text) and not OWN.search(name)}
    assert sorted(naming - ALLOWED.keys()) == []
    assert sorted(ALLOWED.keys() - naming) == []


def test_the_check_sees_each_way_of_naming_them():
    lines = ['row["S"]', "ballot.values.O", "%(D)s", "    O = Level()", "RPN3", "rating.detection"]
    assert [line for line in lines if not LITERAL.search(line)] == []
