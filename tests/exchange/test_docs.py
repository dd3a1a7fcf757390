import re

from apps.exchange.scoring import score_study
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.parser import parse_study
from tests.factories import ROOT

PAGE = (ROOT / "docs/study-file.md").read_text("utf-8")


def test_the_example_in_the_docs_is_a_study():
    study = parse_study(re.search(r"```json(.*?)```", PAGE, re.DOTALL)[1].encode())
    assert study.warnings == []
    assert [row["ranks"]["rpn3"] for row in score_study(study)["failure_modes"]] == [1, 2]


def test_the_docs_name_every_key():
    keys = {key for part in schema.Part.__subclasses__() for key in part.model_fields}
    assert keys - set(re.findall(r"`(\w+)(?:\[\])?`", PAGE)) == set()
