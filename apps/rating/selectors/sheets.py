"""A page of things to rate, with the answers so far."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.core.paginator import Page, Paginator
from django.db.models import Exists, OuterRef

from apps.actions.models import Action, ActionRating
from apps.actions.models.groups import name_covered, once
from apps.actions.models.queries import actions_of
from apps.projects.access import Access, find
from apps.projects.models import FailureMode, Member, Rating, Round
from apps.rating.models import Kind
from apps.rating.questions import Question, action_questions, factor_questions
from apps.rating.rounds import actions_to_rate, failure_modes_in, rater_for
from apps.rating.selectors.chains import Cause, causes_of
from apps.rating.selectors.own import OwnAnswer, own_action_ratings, own_after_rating, own_ratings
from apps.rating.starts import Starts

# A whole page travels to the phone at once, so rating goes on where there is no signal.
PAGE_SIZE = 100


@dataclass(frozen=True)
class Subject:
    failure_mode: FailureMode
    action: Action | None
    answer: OwnAnswer
    cause: Cause | None = None
    done_since: Sequence[str] = ()
    """Actions that the answers with which the card starts know nothing of."""
    starts_after: str = ""
    """The action after which those answers were given."""

    @property
    def pk(self) -> int:
        return (self.action or self.failure_mode).pk


@dataclass(frozen=True)
class Sheet:
    kind: Kind
    rater: Member
    questions: list[Question]
    subjects: list[Subject]
    page: "Page[int]"
    done_elsewhere: int = 0
    next_unfinished_page: int | None = None
    shared_key: str = ""
    """Of severity, where chains may share it. It is then the first question."""

    @property
    def takes_notes(self) -> bool:
        return self.kind != Kind.ACTIONS


@dataclass(frozen=True)
class Reader:
    """Who looks at a sheet; see `own` for what `paper_of` hides."""

    access: Access
    paper_of: int | None = None

    @property
    def rater(self) -> Member:
        return rater_for(self.access, self.paper_of)


def failure_mode_sheet(
    reader: Reader, round_: Round | None, page_number: str | None, start_at: int | None
) -> Sheet:
    project, rater = reader.access.project, reader.rater
    failure_modes = failure_modes_in(project, round_)
    rated = Rating.objects.filter(Rating.ANSWERED, member=rater)
    rated = rated.filter(round=round_) if round_ else rated
    page, done_elsewhere, unfinished = _paginate(
        list(failure_modes.values_list("pk", flat=True)),
        set(rated.values_list("failure_mode", flat=True)),
        page_number,
        start_at,
    )
    ids = list(page)
    answers = own_ratings(reader.access.user, project.pk, ids, paper_of=reader.paper_of)
    rows = list(failure_modes.filter(pk__in=ids).prefetch_related("photos"))
    causes = causes_of(rows, failure_modes, {f.key: f.field for f in project.worded_model.factors})
    starts = Starts(rater, ids if round_ and reader.paper_of is None else [])
    done = _done_since_last_answers(ids if round_ else [], starts)
    after = {pk: found.action.text for pk in ids if (found := starts.after_action(pk))}
    subjects = [
        Subject(
            row,
            None,
            answers.get(row.pk, OwnAnswer()),
            causes.get(row.pk),
            done[row.pk],
            after.get(row.pk, ""),
        )
        for row in rows
    ]
    is_structured = project.is_structured
    questions = factor_questions(project, of_chains=is_structured)
    place = page, done_elsewhere, unfinished
    shared_key = questions[0].key if is_structured else ""
    return Sheet(Kind.FAILURE_MODES, rater, questions, subjects, *place, shared_key)


def _done_since_last_answers(
    failure_mode_ids: list[int], starts: Starts
) -> defaultdict[int, list[str]]:
    revealed = Rating.objects.filter(
        failure_mode=OuterRef("failure_mode"), round__is_open=False, severity_only=False
    )
    actions = Action.objects.filter(
        Exists(revealed),
        ~Exists(revealed.filter(round__revealed_at__gt=OuterRef("finished_at"))),
        failure_mode__in=failure_mode_ids,
        status__in=Action.FINISHED,
    )
    found = defaultdict(list)
    for pk, text, finished_at in actions.values_list("failure_mode", "text", "finished_at"):
        after = starts.after_action(pk)
        if not (after and finished_at and finished_at < after.revealed_at):
            found[pk].append(text)
    return found


def action_sheet(
    reader: Reader, round_: Round | None, page_number: str | None, start_at: int | None
) -> Sheet:
    project, rater = reader.access.project, reader.rater
    actions = once(actions_to_rate(project)).order_by(
        "failure_mode__position", "failure_mode", "pk"
    )
    questions = action_questions(project)
    scored = ActionRating.objects.filter(member=rater)
    latest = {each.action_id: each for each in (scored.filter(round=round_) if round_ else scored)}
    criteria = [question.key for question in questions]
    page, done_elsewhere, unfinished = _paginate(
        list(actions.values_list("pk", flat=True)),
        {
            pk
            for pk, each in latest.items()
            if each.is_complete(criteria) or (round_ and each.withdrawn)
        },
        page_number,
        start_at,
    )
    ids = list(page)
    answers = own_action_ratings(reader.access.user, project.pk, ids, paper_of=reader.paper_of)
    shown = actions.filter(pk__in=ids).select_related("failure_mode")
    subjects = [
        Subject(action.failure_mode, action, answers.get(action.pk, OwnAnswer()))
        for action in shown.prefetch_related("failure_mode__photos")
    ]
    name_covered(subject.action for subject in subjects)
    return Sheet(Kind.ACTIONS, rater, questions, subjects, page, done_elsewhere, unfinished)


def after_sheet(reader: Reader, action_id: int) -> Sheet:
    project = reader.access.project
    action = find(actions_of(project), action_id)
    answer = own_after_rating(reader.access.user, project.pk, action_id, paper_of=reader.paper_of)
    subjects = [Subject(action.failure_mode, action, answer)]
    page = Paginator([action_id], PAGE_SIZE).page(1)
    return Sheet(Kind.AFTER, reader.rater, factor_questions(project), subjects, page)


def _paginate(
    ids: list[int], done: set[int], page_number: str | None, start_at: int | None
) -> "tuple[Page[int], int, int | None]":
    """The page, how many are done on the others, and the next other page with work left."""
    page_of = {pk: index // PAGE_SIZE + 1 for index, pk in enumerate(ids)}
    unfinished = sorted({page_of[pk] for pk in ids if pk not in done})
    wanted = page_number or page_of.get(start_at or 0) or next(iter(unfinished), 1)
    page = Paginator(ids, PAGE_SIZE).get_page(wanted)
    done_elsewhere = sum(page_of[pk] != page.number for pk in done & page_of.keys())
    following = [n for n in unfinished if n > page.number] or unfinished
    return page, done_elsewhere, next((n for n in following if n != page.number), None)
