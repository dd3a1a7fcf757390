from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.actions.selectors import get_action, list_actions
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import Page, select
from apps.api.routes import rating_shapes as shapes
from apps.api.routes.actions import ACTION
from apps.api.routes.failure_modes import FAILURE_MODE
from apps.core.errors import Invalid, NotFound
from apps.projects.access import access_to
from apps.projects.selectors import worksheet
from apps.rating import selectors, services
from apps.rating.rounds import rater_for
from apps.rating.selectors import OwnAnswer

Json = dict[str, Any]


@operation(query=shapes.RaterQuery, reply=shapes.MyRatingSerializer)
def get_my_rating(user: User, project_id: int, failure_mode_id: int, query: Json) -> Json:
    """Read your own rating of a failure mode."""
    row = worksheet.failure_mode(user, project_id, failure_mode_id)
    answers = selectors.own_ratings(user, project_id, [row.pk], **_rater(user, project_id, query))
    return _own_levels(answers.get(row.pk, OwnAnswer()), failure_mode=row.pk)


@operation(query=shapes.RaterQuery, body=shapes.RatingSerializer)
def set_my_rating(
    user: User, project_id: int, failure_mode_id: int, query: Json, body: Json
) -> None:
    """Rate a failure mode.

    Safe to repeat. With `round`, an answer that arrives late is refused in a later round.
    """
    rater, round_number = _rater(user, project_id, query), body.pop("round", None)
    with from_body(renamed={str(failure_mode_id): ""}):
        services.save_ratings(
            user, project_id, {failure_mode_id: body}, round_number=round_number, **rater
        )


@operation(query=shapes.RaterListQuery, reply=shapes.MyRatingSerializer)
def list_my_ratings(user: User, project_id: int, query: Json) -> Page:
    """List your own rating of every failure mode, rated or not."""
    rater = _rater(user, project_id, query)
    page = select(worksheet.failure_modes(user, project_id).values_list("pk", flat=True), query)
    answers = selectors.own_ratings(user, project_id, page.rows, **rater)
    return page.showing(
        [_own_levels(answers.get(pk, OwnAnswer()), failure_mode=pk) for pk in page.rows]
    )


@operation(query=shapes.RaterQuery, body=shapes.RatingBatchSerializer, reply=shapes.SavedSerializer)
def save_my_ratings(user: User, project_id: int, query: Json, body: Json) -> Json:
    """Rate many failure modes: all of them or none.

    Safe to repeat. Failure modes that are not listed keep their ratings.
    """
    rater = _rater(user, project_id, query)
    with _by_subject(body["ratings"], "failure_mode") as answers:
        saved = services.save_ratings(
            user, project_id, answers, round_number=body.get("round"), **rater
        )
    return {"saved": len(saved)}


@operation(query=shapes.RatingsQuery, reply=shapes.FailureModeRatingsSerializer)
def list_ratings(user: User, project_id: int, query: Json) -> Page:
    """List everyone's ratings in every round, by failure mode.

    409 while rating is blind. An anonymous project names only your own.
    """
    page = select(worksheet.failure_modes(user, project_id).values_list("pk", flat=True), query)
    ballots = selectors.revealed_ratings(user, project_id, page.rows)
    return page.showing([{"failure_mode": pk, "ratings": ballots.get(pk, [])} for pk in page.rows])


@operation(query=shapes.RaterQuery, reply=shapes.MyActionRatingSerializer)
def get_my_action_rating(user: User, project_id: int, action_id: int, query: Json) -> Json:
    """Read your own scores for an action."""
    action = get_action(user, project_id, action_id)
    rater = _rater(user, project_id, query)
    answers = selectors.own_action_ratings(user, project_id, [action.pk], **rater)
    return _own_scores(answers.get(action.pk, OwnAnswer()), action.pk)


@operation(query=shapes.RaterQuery, body=shapes.ActionRatingSerializer)
def set_my_action_rating(
    user: User, project_id: int, action_id: int, query: Json, body: Json
) -> None:
    """Score an action on the project's action criteria.

    Safe to repeat. A criterion that is left out loses its score.
    """
    rater, scores = _rater(user, project_id, query), _no_scores(user, project_id) | body["scores"]
    with from_body(renamed={key: f"scores.{key}" for key in scores if key} | {str(action_id): ""}):
        services.save_action_ratings(
            user, project_id, {action_id: scores}, round_number=body.get("round"), **rater
        )


@operation(query=shapes.RaterListQuery, reply=shapes.MyActionRatingSerializer)
def list_my_action_ratings(user: User, project_id: int, query: Json) -> Page:
    """List your own scores for every action, scored or not."""
    rater = _rater(user, project_id, query)
    page = select(list_actions(user, project_id).values_list("pk", flat=True), query)
    answers = selectors.own_action_ratings(user, project_id, page.rows, **rater)
    return page.showing([_own_scores(answers.get(pk, OwnAnswer()), pk) for pk in page.rows])


@operation(
    query=shapes.RaterQuery, body=shapes.ActionRatingBatchSerializer, reply=shapes.SavedSerializer
)
def save_my_action_ratings(user: User, project_id: int, query: Json, body: Json) -> Json:
    """Score many actions: all of them or none."""
    rater, blank = _rater(user, project_id, query), _no_scores(user, project_id)
    with _by_subject(body["ratings"], "action", within="scores") as answers:
        whole = {pk: blank | scores for pk, scores in answers.items()}
        saved = services.save_action_ratings(
            user, project_id, whole, round_number=body.get("round"), **rater
        )
    return {"saved": len(saved)}


@operation(query=shapes.ActionRatingsQuery, reply=shapes.ActionRatingsSerializer)
def list_action_ratings(user: User, project_id: int, query: Json) -> Page:
    """List everyone's scores, and their revealed ratings afterwards, by action.

    409 while rating is blind. An anonymous project names only your own.
    """
    page = select(list_actions(user, project_id).values_list("pk", flat=True), query)
    scores = selectors.revealed_action_ratings(user, project_id, page.rows)
    after = selectors.revealed_after_ratings(user, project_id, page.rows)
    return page.showing(
        [
            {"action": pk, "ratings": scores.get(pk, []), "ratings_after": after.get(pk, [])}
            for pk in page.rows
        ]
    )


@operation(query=shapes.RaterQuery, reply=shapes.MyRatingAfterSerializer)
def get_my_rating_after(user: User, project_id: int, action_id: int, query: Json) -> Json:
    """Read your own rating of a failure mode after its action."""
    rater = _rater(user, project_id, query)
    return _own_levels(
        selectors.own_after_rating(user, project_id, action_id, **rater), action=action_id
    )


@operation(query=shapes.RaterQuery, body=shapes.LevelsSerializer)
def set_my_rating_after(
    user: User, project_id: int, action_id: int, query: Json, body: Json
) -> None:
    """Rate a failure mode again, once its action is done.

    Safe to repeat. These stay blind until the last rater has answered or a facilitator reveals.
    """
    services.save_after_rating(user, project_id, action_id, body, **_rater(user, project_id, query))


def _rater(user: User, project_id: int, query: Json) -> Json:
    """Takes `paper_of` out of the query, as the services' argument."""
    paper_of = query.pop("paper_of", None)
    if paper_of is not None:
        with from_body("paper_of", renamed={"member": "paper_of"}):
            rater_for(access_to(user, project_id), paper_of)
    return {"paper_of": paper_of}


def _no_scores(user: User, project_id: int) -> Json:
    return {
        criterion.key: None for criterion in access_to(user, project_id).project.action_criteria
    }


def _own_levels(answer: OwnAnswer, **subject: int) -> Json:
    blank = {"O": None, "S": None, "D": None, "note": ""}
    return blank | answer.values | subject | {"hidden": answer.hidden, "answered": answer.started}


def _own_scores(answer: OwnAnswer, action_id: int) -> Json:
    return {"action": action_id, "scores": answer.values, "hidden": answer.hidden}


@contextmanager
def _by_subject(
    rows: list[Json], subject: str, *, within: str = ""
) -> Iterator[Mapping[int, Json]]:
    """The rows as the services take them, by id. A refusal gets the place of its row."""
    answers: dict[int, Json] = {}
    places: dict[str, str] = {}
    for index, row in enumerate(rows):
        pk = row.pop(subject)
        if pk in answers:
            raise Invalid(_("This is rated twice."), place=f"ratings[{index}].{subject}")
        answers[pk] = row[within] if within else row
        places[str(pk)] = f"ratings[{index}]"
    try:
        yield answers
    except NotFound as refusal:
        if refusal.place not in places:
            raise
        raise Invalid(refusal.message, place=f"{places[refusal.place]}.{subject}") from refusal
    except Invalid as refusal:
        # The services give no id to an answer that comes alone.
        pk_text, _dot, key = refusal.place.partition(".")
        row_place = places.get(pk_text) if len(rows) > 1 else "ratings[0]"
        if row_place:
            steps = (row_place, within, key if len(rows) > 1 else refusal.place)
            refusal.place = ".".join(filter(None, steps))
        raise


urlpatterns = [
    route(f"{FAILURE_MODE}my-rating/", "my_rating", get=get_my_rating, put=set_my_rating),
    route(f"{PROJECT}my-ratings/", "my_ratings", get=list_my_ratings, post=save_my_ratings),
    route(f"{PROJECT}ratings/", "ratings", get=list_ratings),
    route(
        f"{ACTION}my-rating/",
        "my_action_rating",
        get=get_my_action_rating,
        put=set_my_action_rating,
    ),
    route(
        f"{PROJECT}my-action-ratings/",
        "my_action_ratings",
        get=list_my_action_ratings,
        post=save_my_action_ratings,
    ),
    route(
        f"{ACTION}my-rating-after/",
        "my_rating_after",
        get=get_my_rating_after,
        put=set_my_rating_after,
    ),
    route(f"{PROJECT}action-ratings/", "action_ratings", get=list_action_ratings),
]
