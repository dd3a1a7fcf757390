"""Changing a project's risk model, after a look at what would move."""

from copy import copy
from dataclasses import dataclass, replace

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core.clashes import basis_of
from apps.core.errors import Conflict
from apps.core.snapshots import consistent_read
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.offers import ModelOffer, find_offer
from apps.projects.access import Access, Actor, Right, access_to
from apps.projects.models import Project
from apps.projects.rated import has_levels_in_use
from apps.projects.services.projects import update_project
from apps.projects.services.risk_model import with_model_checked
from apps.results.loading import LoadedStudy, load_study
from apps.results.recalculation import describe_with_ids
from apps.results.schema import FailureModeResult
from apps.scoring.engine import evaluate


@dataclass(frozen=True)
class Verdict:
    score: float | str | None
    band: str | None
    act_now: bool
    place: int
    flagged: bool
    overlooked: bool


@dataclass(frozen=True)
class Move:
    failure_mode: int
    ref: str
    name: str
    before: Verdict
    after: Verdict

    @property
    def enters(self) -> bool:
        return self.after.act_now and not self.before.act_now

    @property
    def leaves(self) -> bool:
        return self.before.act_now and not self.after.act_now


@dataclass(frozen=True)
class SwitchPreview:
    offer: ModelOffer
    model: WordedModel
    basis: str
    moves: list[Move]
    """Those that leave "act now", those that enter it, then the rest, each by its new place."""

    @property
    def entering(self) -> int:
        return sum(move.enters for move in self.moves)

    @property
    def leaving(self) -> int:
        return sum(move.leaves for move in self.moves)

    @property
    def changing_place(self) -> int:
        return sum(move.before.place != move.after.place for move in self.moves)


def model_under(project: Project, offer: ModelOffer) -> WordedModel:
    coming = copy(project)
    coming.risk_model, coming.model_definition = offer.risk_model, offer.model_definition
    return coming.worded_model


def preview_switch(user: Actor, project_id: int, key: str) -> SwitchPreview:
    """Of the ranking. A model that would change what the ratings mean is refused."""
    with consistent_read():
        access, offer = access_to(user, project_id, Right.FACILITATE), find_offer(key)
        project, basis = access.project, _basis(access, offer)
        with_model_checked(project, offer.project_values)
        loaded = load_study(project_id) if has_levels_in_use(project) else None
    model = model_under(project, offer)
    return SwitchPreview(offer, model, basis, _moves(loaded, model) if loaded else [])


def switch_model(user: Actor, project_id: int, key: str, basis: str | None = None) -> Project:
    """`basis` is the preview's."""
    with transaction.atomic():
        access, offer = access_to(user, project_id, Right.FACILITATE, lock=True), find_offer(key)
        present = _basis(access, offer)
        is_done = all(getattr(access.project, n) == v for n, v in offer.project_values.items())
        if basis not in (None, present) and not is_done:
            message = _("The project has changed since this preview. Look at the new one first.")
            raise Conflict(message, code="stale")
        return update_project(user, project_id, **offer.project_values)


def unrated_basis() -> str:
    """With nothing to move, it holds for any model until the first rating."""
    return basis_of("unrated")


def _basis(access: Access, offer: ModelOffer) -> str:
    if not has_levels_in_use(access.project):
        return unrated_basis()
    access.require_revealed()
    return basis_of(access.project.version, offer.project_values)


def _moves(loaded: LoadedStudy, model: WordedModel) -> list[Move]:
    before, after = (
        describe_with_ids(evaluate(study), loaded)["failure_modes"]
        for study in (loaded.study, replace(loaded.study, settings=model.settings))
    )
    moves = [
        Move(old["id"], old["ref"], old["name"], _verdict(old), _verdict(new))
        for old, new in zip(before, after, strict=True)
        if old["risk"]["band"]
    ]
    moved = [m for m in moves if replace(m.before, score=None) != replace(m.after, score=None)]
    return sorted(moved, key=lambda move: (not move.leaves, not move.enters, move.after.place))


def _verdict(row: FailureModeResult) -> Verdict:
    risk, act_now = row["risk"], row["priority"] == "act_now"
    marks = row["flagged"], row["overlooked"]
    return Verdict(risk["score"], risk["band"], act_now, row["place"], *marks)
