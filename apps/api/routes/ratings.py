from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.actions.models import Action
from apps.actions.selectors import get_action, list_actions
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, page_of, select
from apps.api.routes import rating_shapes as shapes
from apps.api.routes.actions import ACTION
from apps.api.routes.failure_modes import FAILURE_MODE
from apps.core.errors import Invalid, NotFound
from apps.projects.access import access_to
from apps.projects.models import FailureMode
from apps.projects.selectors import worksheet
from apps.rating import selectors, services
from apps.rating.basis import basis_of, scale_mark
from apps.rating.rounds import rater_for
from apps.rating.selectors import OwnAnswer

Json = dict[str, Any]


@operation(query=shapes.RaterQuery, reply=shapes.MyRatingSerializer)
def get_my_rating(user: User, project_id: int, failure_mode_id: int, query: Json) -> Json:
    """Read your own rating of a failure mode."""
    row = worksheet.failure_mode(user, project_id, failure_mode_id)
    answers = selectors.own_ratings(user, project_id, [row.pk], **_rater(user, project_id, query))
    return _own(answers, [row], _scale(user, project_id), _levels)[0]


@operation(query=shapes.RaterQuery, body=shapes.RatingSerializer)
def set_my_rating(
    user: User, project_id: int, failure_mode_id: int, query: Json, body: Json
) -> None:
    """Rate a failure mode.

    Safe to repeat. With `round`, an answer that arrives late is refused in a later round. All
    nulls take the answer back, and your rating from an earlier round then counts again.
    """
    rater, round_number = _rater(user, project_id, query), body.pop("round", None)
    rater["basis"] = _basis({failure_mode_id: body})
    with from_body(renamed={str(failure_mode_id): ""}):
        services.save_ratings(
            user, project_id, {failure_mode_id: body}, round_number=round_number, **rater
        )


@operation(query=shapes.RaterListQuery, reply=shapes.MyRatingSerializer)
def list_my_ratings(user: User, project_id: int, query: Json) -> Page:
    """List your own rating of every failure mode, rated or not."""
    rater = _rater(user, project_id, query)
    page = select(worksheet.failure_modes(user, project_id), query)
    answers = selectors.own_ratings(user, project_id, [row.pk for row in page.rows], **rater)
    return page.showing(_own(answers, page.rows, _scale(user, project_id), _levels))


@operation(query=shapes.RaterQuery, body=shapes.InRound)
def withdraw_my_rating(
    user: User, project_id: int, failure_mode_id: int, query: Json, body: Json
) -> None:
    """Withdraw your vote on a failure mode.

    From the reveal on, none of your ratings of it counts, nor a flag that one raised.
    """
    how = _rater(user, project_id, query) | {"round_number": body.get("round"), "withdraw": True}
    with from_body(renamed={str(failure_mode_id): ""}):
        services.save_ratings(user, project_id, {failure_mode_id: {}}, **how)


@operation(query=shapes.RaterQuery, body=shapes.RatingBatchSerializer, reply=shapes.SavedSerializer)
def save_my_ratings(user: User, project_id: int, query: Json, body: Json) -> Json:
    """Rate many failure modes: all of them or none.

    Safe to repeat. Failure modes that are not listed keep their ratings.
    """
    rater = _rater(user, project_id, query)
    rater["basis"] = _basis({row["failure_mode"]: row for row in body["ratings"]})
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
    return _own(answers, [action], _scale(user, project_id), _scores)[0]


@operation(query=shapes.RaterQuery, body=shapes.ActionRatingSerializer)
def set_my_action_rating(
    user: User, project_id: int, action_id: int, query: Json, body: Json
) -> None:
    """Score an action on the project's action criteria.

    Safe to repeat. A criterion that is left out loses its score.
    """
    rater, scores = _rater(user, project_id, query), _no_scores(user, project_id) | body["scores"]
    rater["basis"] = _basis({action_id: body})
    with from_body(renamed={key: f"scores.{key}" for key in scores if key} | {str(action_id): ""}):
        services.save_action_ratings(
            user, project_id, {action_id: scores}, round_number=body.get("round"), **rater
        )


@operation(query=shapes.RaterListQuery, reply=shapes.MyActionRatingSerializer)
def list_my_action_ratings(user: User, project_id: int, query: Json) -> Page:
    """List your own scores for every action, scored or not."""
    rater = _rater(user, project_id, query)
    page = select(list_actions(user, project_id), query)
    answers = selectors.own_action_ratings(user, project_id, [row.pk for row in page.rows], **rater)
    return page.showing(_own(answers, page.rows, _scale(user, project_id), _scores))


@operation(query=shapes.RaterQuery, body=shapes.InRound)
def withdraw_my_action_rating(
    user: User, project_id: int, action_id: int, query: Json, body: Json
) -> None:
    """Withdraw your vote on an action.

    From the reveal on, none of your scores for it counts.
    """
    how = _rater(user, project_id, query) | {"round_number": body.get("round"), "withdraw": True}
    with from_body(renamed={str(action_id): ""}):
        services.save_action_ratings(user, project_id, {action_id: {}}, **how)


@operation(
    query=shapes.RaterQuery, body=shapes.ActionRatingBatchSerializer, reply=shapes.SavedSerializer
)
def save_my_action_ratings(user: User, project_id: int, query: Json, body: Json) -> Json:
    """Score many actions: all of them or none."""
    rater, blank = _rater(user, project_id, query), _no_scores(user, project_id)
    rater["basis"] = _basis({row["action"]: row for row in body["ratings"]})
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
            {
                "action": pk,
                "ratings": [ballot for ballot in scores.get(pk, []) if ballot.counts],
                "earlier_ratings": [ballot for ballot in scores.get(pk, []) if not ballot.counts],
                "ratings_after": after.get(pk, []),
            }
            for pk in page.rows
        ]
    )


@operation(query=shapes.RaterQuery, reply=shapes.MyRatingAfterSerializer)
def get_my_rating_after(user: User, project_id: int, action_id: int, query: Json) -> Json:
    """Read your own rating of a failure mode after its action."""
    rater = _rater(user, project_id, query)
    answers = {action_id: selectors.own_after_rating(user, project_id, action_id, **rater)}
    action = get_action(user, project_id, action_id)
    return _own(answers, [action], _scale(user, project_id), _levels)[0]


@operation(query=shapes.RaterQuery, body=shapes.RatingAfterSerializer)
def set_my_rating_after(
    user: User, project_id: int, action_id: int, query: Json, body: Json
) -> None:
    """Rate a failure mode again, once its action is done.

    Safe to repeat. These stay blind until the last rater has answered or a facilitator reveals.
    """
    how = _rater(user, project_id, query) | {"basis": _basis({action_id: body})}
    services.save_after_rating(user, project_id, action_id, body, **how)


@operation(query=ListQuery, reply=shapes.MissedAnswerSerializer)
def list_missed_answers(user: User, project_id: int, query: Json) -> Page:
    """List the answers that a reveal did not count.

    You get your own in full. A facilitator also learns of the others', but not what they were.
    """
    return page_of(selectors.missed_answers(access_to(user, project_id)), query)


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


def _basis(answers: Mapping[int, Json]) -> dict[int, str]:
    """Takes `basis` out of the answers, as the services' argument."""
    return {pk: answer.pop("basis") for pk, answer in answers.items() if "basis" in answer}


def _scale(user: User, project_id: int) -> str:
    return scale_mark(access_to(user, project_id).project)


def _own(
    answers: Mapping[int, OwnAnswer],
    subjects: Iterable[FailureMode | Action],
    scale: str,
    values: Callable[[OwnAnswer], Json],
) -> list[Json]:
    def shown(subject: FailureMode | Action, answer: OwnAnswer) -> Json:
        return values(answer) | {
            "action" if isinstance(subject, Action) else "failure_mode": subject.pk,
            "basis": basis_of(scale, subject),
            "hidden": answer.hidden,
            "answered": answer.started,
            "withdrawn": answer.withdrawn,
        }

    return [shown(subject, answers.get(subject.pk, OwnAnswer())) for subject in subjects]


def _levels(answer: OwnAnswer) -> Json:
    return {"note": ""} | answer.values


def _scores(answer: OwnAnswer) -> Json:
    return {"scores": answer.values}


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
    route(f"{FAILURE_MODE}my-rating/withdraw/", "withdraw_my_rating", post=withdraw_my_rating),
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
    route(
        f"{ACTION}my-rating/withdraw/", "withdraw_my_action_rating", post=withdraw_my_action_rating
    ),
    route(f"{PROJECT}missed-answers/", "missed_answers", get=list_missed_answers),
]
