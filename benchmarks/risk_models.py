"""Each risk model beside the hybrid one, in CPU time: `python -m benchmarks.risk_models`."""

import gc
import random
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import Any

from django.test import Client
from django.urls import reverse

from apps.scoring.engine import evaluate
from apps.scoring.inputs import Settings, Study
from apps.scoring.panel import build_panel
from apps.scoring.risk_models import RISK_MODELS
from apps.scoring.team import weigh_team
from benchmarks.common import cpu_seconds, duration, print_table, random_study, scratch_installation

ROWS, MEMBERS, TURNS = 5_000, 10, 9


def study_under(key: str) -> dict[str, Any]:
    study, model = random_study(ROWS, MEMBERS), Settings(risk_model=key).model
    study |= {"version": 2, "settings": {"risk_model": key}}
    if model.has_own_levels:
        chance = random.Random(1)
        for member in study["members"]:
            del member["factor_comparisons"], member["failure_mode_comparisons"]
        for row in study["failure_modes"]:
            row["ratings"] = {
                member: {each.key: chance.choice(each.levels).value for each in model.factors}
                for member in row["ratings"]
            }
    return study


def judge(study: Study) -> object:
    """The weights, and each row's score, band and rank."""
    panel = build_panel(study, weigh_team(study))
    return panel.model.assess(panel).ranks


def prepared(key: str) -> tuple[Study, Callable[[], None]]:
    """Its arrays, and a function that loads its results page."""
    from apps.accounts.models import User
    from apps.core import jobs
    from apps.exchange.services import import_study
    from apps.results.loading import load_study

    user = User.objects.create_user(key)
    project = import_study(user, study_under(key))
    jobs.run_pending()
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")

    def load_page() -> None:
        if (answer := client.get(reverse("results:ranking", args=[project.pk])).status_code) != 200:
            raise SystemExit(f"The results page under {key} answered {answer}")

    return load_study(project.pk).study, load_page


def measurements() -> Iterator[list[str]]:
    models = {key: prepared(key) for key in RISK_MODELS}
    pages: dict[str, list[float]] = {key: [] for key in models}
    for _turn in range(TURNS):  # in turns, so that a busy moment slows every model alike
        for key, (_study, load_page) in models.items():
            gc.collect()
            pages[key].append(cpu_seconds(load_page, runs=1))
    for key, (study, _load_page) in models.items():
        page = median(pages[key])
        yield [
            key,
            duration(cpu_seconds(partial(judge, study))),
            duration(cpu_seconds(partial(evaluate, study))),
            f"{duration(page)}, {page / median(pages['hybrid']):.2f}×",
        ]


if __name__ == "__main__":
    with scratch_installation():
        headers = ["Model", "From arrays (20 ms)", "With every method", "Results page (1× hybrid)"]
        print_table(headers, measurements())
