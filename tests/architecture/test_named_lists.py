"""What is listed by name stays complete, and what a release froze stays as it was."""

import json
from dataclasses import fields
from hashlib import sha256

from django.apps import apps

from apps.library import starter
from apps.projects.models import Vote
from apps.projects.rated import RATING_MODELS
from apps.scoring.inputs import Settings
from apps.sensitivity import fingerprint
from tests.factories import ROOT


def test_every_kind_of_rating_is_listed():
    votes = {model._meta.label for model in apps.get_models() if issubclass(model, Vote)}
    assert votes == set(RATING_MODELS)


def test_a_fingerprint_reads_every_setting_that_changes_a_score():
    named = {*fingerprint._SPELLED[Settings][1].split(), *fingerprint._LATER_SETTINGS}
    assert {field.name for field in fields(Settings)} - named == {"fatal_severity"}


def test_the_released_migration_of_starter_data_loads_what_it_always_did():
    digest = sha256(json.dumps([starter.HAZARDS, starter.QUESTIONS]).encode()).hexdigest()
    assert digest[:16] == "e1a1d91deb2a4234"
    for path in (ROOT / "apps/library/starter").glob("*.py"):
        assert "from apps" not in path.read_text("utf-8").replace("from apps.library.starter", "")
