"""What the schema cannot see: that the parts of a file agree with one another."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.foundation import check_sources
from apps.exchange.studyfile.levels import Positions
from apps.exchange.studyfile.places import Path, place_of, quote, refusal
from apps.exchange.studyfile.structure import check_structure
from apps.exchange.studyfile.values import not_one_of, unknown_factor
from apps.library.checks import check_scale
from apps.library.risk_models.definition import read_definition
from apps.library.risk_models.factors import FACTORS
from apps.library.risk_models.products import FATAL_SEVERITIES
from apps.scoring import scales
from apps.scoring.scales import ACTION_SCORES, COMPARISON_SCALES, RATING_SCALES


def check(study: schema.StudyFile) -> None:
    _check_scale(study)
    read_definition(study.settings.risk_model, study.model, at="model")
    if (fatal := study.settings.fatal_severity) not in FATAL_SEVERITIES:
        raise refusal(("settings", "fatal_severity"), not_one_of(fatal, FATAL_SEVERITIES))
    for name in ("action_criteria", "competence_criteria"):
        _check_criteria(getattr(study, name), (name,))
    _require_order(
        study.record.assessed_on,
        study.record.valid_until,
        ("record", "valid_until"),
        _("The validity date lies before the assessment."),
    )
    _require_unique(_keyed(study.scenarios, "name", ("scenarios",)))
    if study.settings.factor_weights is not None:
        _check_weights(study.settings.factor_weights, ("settings", "factor_weights"))
    for index, scenario in enumerate(study.scenarios):
        _check_weights(scenario.factor_weights, ("scenarios", index, "factor_weights"))
    check_structure(study)
    _References(study).check()
    check_sources(study)


def _check_weights(weights: Mapping[str, float | None], at: Path) -> None:
    """Only the factors of a rating scale are weighed. A study keeps these under any model."""
    for key in scales.FACTORS:
        if weights.get(key) is None:
            raise refusal((*at, key), _("This is missing."))
    for key in weights:
        if key not in scales.FACTORS:
            raise refusal((*at, key), unknown_factor(scales.FACTORS))
    if not any(weights.values()):
        raise refusal(at, _("At least one weight must be above 0."))


def _check_scale(study: schema.StudyFile) -> None:
    if study.scale is None:
        if (key := study.settings.rating_scale) not in RATING_SCALES:
            raise refusal(("settings", "rating_scale"), not_one_of(key, RATING_SCALES))
        return
    for index, level in enumerate(study.scale.levels):
        at = ("scale", "levels", index)
        if len(level.triangle) != 3:
            raise refusal((*at, "triangle"), _("A triangle is three numbers."))
        _require_keys(level.descriptions, scales.FACTORS, (*at, "descriptions"))
    try:
        check_scale(study.own_definitions["scale_definition"])
    except Invalid as error:
        raise Invalid(error.message, place=f"scale.{error.place}") from None


def _check_criteria(criteria: Sequence[schema.Criterion], at: Path) -> None:
    _require_unique(_keyed(criteria, "key", at))
    for index, criterion in enumerate(criteria):
        if len(criterion.answers) not in (0, 5):
            raise refusal((*at, index, "answers"), _("A criterion has exactly five answers."))


class _References:
    """Every id, ref, criterion, level and round that the file uses must be one that it defines."""

    def __init__(self, study: schema.StudyFile) -> None:
        self.study = study
        self.people = {person.id for person in study.people}
        self.refs = {mode.ref for mode in study.failure_modes}
        self.rounds = [each.number for each in study.rounds] or [1]
        self.last_round_of_actions = study.last_round_of_actions
        self.positions = Positions(study.worded_model).by_factor
        self.severity = study.worded_model.severity.key
        self.action_criteria = [each.key for each in study.worded_action_criteria]
        self.competence_criteria = [each.key for each in study.worded_competence_criteria]

    def check(self) -> None:
        study = self.study
        _require_unique(
            [
                *_keyed(study.members, "id", ("members",)),
                *_keyed(study.participants, "id", ("participants",)),
            ]
        )
        _require_unique(_keyed(study.failure_modes, "ref", ("failure_modes",)))
        for index, expert in enumerate(study.experts):
            at = ("experts", index, "competence_comparisons")
            self.comparisons(expert.competence_comparisons, self.competence_criteria, at)
        for group in ("members", "participants"):
            for index, person in enumerate(getattr(study, group)):
                self.member(person, (group, index))
        if len(study.shortlist) > limits.SHORTLIST:
            message = _("At most %(limit)d failure modes can be shortlisted and compared.")
            raise refusal(("failure_modes",), message % {"limit": limits.SHORTLIST})
        _require_ascending(study.rounds, "rounds")
        for index, each in enumerate(study.rounds):
            for place, ref in enumerate(each.chosen):
                self.ref(ref, ("rounds", index, "chosen", place))
        for index, mode in enumerate(study.failure_modes):
            self.failure_mode(mode, ("failure_modes", index))
        self.checklist_answers()
        _require_ascending(study.revisions, "revisions")
        for index, revision in enumerate(study.revisions):
            self.signatures(revision.signatures, ("revisions", index, "signatures"))

    def checklist_answers(self) -> None:
        answered = set()
        for index, each in enumerate(self.study.checklist_answers):
            at = ("checklist_answers", index)
            if (each.checklist, each.question) in answered:
                raise refusal((*at, "question"), _("This question is answered twice."))
            answered.add((each.checklist, each.question))
            if each.failure_mode is not None:
                self.ref(each.failure_mode, (*at, "failure_mode"))

    def person(self, key: str | None, at: Path) -> None:
        if key is not None and key not in self.people:
            raise refusal(at, _("No member has the id %(id)s.") % {"id": quote(key)})

    def ref(self, ref: str, at: Path) -> None:
        if ref not in self.refs:
            raise refusal(at, _("No failure mode has the ref %(ref)s.") % {"ref": quote(ref)})

    def member(self, member: schema.Member, at: Path) -> None:
        if at[0] == "members" and member.role == "viewer":
            message = _("A viewer does not rate, so list them under participants.")
            raise refusal((*at, "role"), message)
        _require_keys(member.competence, self.competence_criteria, (*at, "competence"))
        self.comparisons(member.factor_comparisons, scales.FACTORS, (*at, "factor_comparisons"))
        self.comparisons(
            member.action_comparisons, self.action_criteria, (*at, "action_comparisons")
        )
        self.comparisons(member.failure_mode_comparisons, None, (*at, "failure_mode_comparisons"))

    def comparisons(
        self, answers: Sequence[tuple[str, str, str]], keys: Sequence[str] | None, at: Path
    ) -> None:
        """Without `keys`, failure modes are compared."""
        terms = COMPARISON_SCALES[self.study.settings.comparison_scale]
        pairs = set()
        for index, (first, second, term) in enumerate(answers):
            for side, key in enumerate((first, second)):
                if keys is None:
                    self.ref(key, (*at, index, side))
                elif key not in keys:
                    raise refusal((*at, index, side), not_one_of(key, keys))
            if term not in terms:
                raise refusal((*at, index, 2), not_one_of(term, terms))
            names = {"first": quote(first), "second": quote(second)}
            if first == second:
                raise refusal((*at, index), _("%(first)s is compared with itself.") % names)
            if (pair := frozenset((first, second))) in pairs:
                message = _("%(first)s and %(second)s are compared twice.")
                raise refusal((*at, index), message % names)
            pairs.add(pair)

    def failure_mode(self, mode: schema.FailureMode, at: Path) -> None:
        self.person(mode.proposed_by, (*at, "proposed_by"))
        for key, rating in mode.ratings.items():
            here = (*at, "ratings", key)
            self.person(key, here)
            if rating:
                self.levels(rating, here)
                if rating.round or rating.earlier:
                    self.history(rating, here)
        if mode.agreed or mode.earlier_agreed:
            self.agreed(mode, at)
        for index, action in enumerate(mode.actions):
            self.action(action, (*at, "actions", index))
        for index, comment in enumerate(mode.comments):
            self.person(comment.author, (*at, "comments", index, "author"))
        for index, incident in enumerate(mode.incidents):
            if incident.harm is not None:
                self.level(self.severity, incident.harm, (*at, "incidents", index, "harm"))
        for index, acceptance in enumerate(mode.acceptances):
            _require_order(
                acceptance.accepted_on,
                acceptance.until,
                (*at, "acceptances", index, "until"),
                _("The acceptance ends before it starts."),
            )

    def agreed(self, mode: schema.FailureMode, at: Path) -> None:
        previous = None
        for index, (rating, end) in enumerate(mode.agreed_ratings):
            is_ended = rating is not mode.agreed
            here = (*at, "earlier_agreed", index) if is_ended else (*at, "agreed")
            self.levels(rating, here)
            for factor in self.positions:
                if getattr(rating, factor) is None:
                    raise refusal((*here, factor), _("An agreed rating needs every factor."))
            if not self.study.members:
                raise refusal(here, _("An agreed rating needs at least one member who rates."))
            for name, moment in (("agreed_at", rating.agreed_at), ("ended_at", end)):
                if is_ended and moment is None:
                    raise refusal((*here, name), _("This is missing."))
                _require_order(previous, moment, (*here, name), _("This lies before the last one."))
                previous = moment

    def levels(self, rating: schema.Levels, at: Path) -> None:
        for factor in FACTORS:
            if (level := getattr(rating, factor)) is None:
                continue
            if factor not in self.positions:
                raise refusal((*at, factor), unknown_factor(self.positions))
            if type(level) not in (int, float, str) or level not in self.positions[factor]:
                message = _("%(rating)s is not on this scale")
                raise refusal((*at, factor), message % {"rating": quote(level)})

    def level(self, factor: str, level: Any, at: Path) -> None:
        if type(level) not in (int, float, str) or level not in self.positions[factor]:
            raise refusal(at, _("%(rating)s is not on this scale") % {"rating": quote(level)})

    def history(self, rating: schema.Rating, at: Path) -> None:
        earlier = [((*at, "earlier", n), each) for n, each in enumerate(rating.earlier or [])]
        previous = 0
        for here, each in [*earlier, (at, rating)]:
            self.levels(each, here)
            number = each.round or self.rounds[0]
            if number not in self.rounds:
                raise refusal((*here, "round"), not_one_of(number, self.rounds))
            if number <= previous:
                message = _("Each of a member's ratings must be from a later round than the last.")
                raise refusal((*here, "round"), message)
            previous = number

    def action(self, action: schema.Action, at: Path) -> None:
        self.person(action.owner, (*at, "owner"))
        for key, scores in action.ratings.items():
            here = (*at, "ratings", key)
            self.person(key, here)
            self.scores(scores or {}, here)
        self.rounds_of_scores(action, at)
        for index, key in enumerate(action.ratings_from_paper):
            self.person(key, (*at, "ratings_from_paper", index))
        self.ratings_after(action.ratings_after, (*at, "ratings_after"))
        for index, each in enumerate(action.earlier_ratings_after):
            self.ratings_after(each.ratings, (*at, "earlier_ratings_after", index, "ratings"))
        if action.status == "dropped" and not action.drop_reason.strip():
            raise refusal((*at, "drop_reason"), _("Say why the action was dropped."))
        if action.check_every_days and action.check_every_months:
            message = _("Give days or months between checks, not both.")
            raise refusal((*at, "check_every_months"), message)
        if action.due_on:
            message = _("The due date lies before the start date.")
            _require_order(action.start_on, action.due_on, (*at, "due_on"), message)

    def scores(self, scores: Mapping[str, Any], at: Path) -> None:
        _require_keys(scores, self.action_criteria, at)
        for criterion, score in scores.items():
            if score is not None and (isinstance(score, bool) or score not in ACTION_SCORES):
                choices = [f"{each:g}" for each in ACTION_SCORES]
                raise refusal((*at, criterion), not_one_of(score, choices))

    def rounds_of_scores(self, action: schema.Action, at: Path) -> None:
        given: list[tuple[str, int | None, Path]] = []
        for index, each in enumerate(action.earlier_ratings):
            here = (*at, "earlier_ratings", index)
            self.person(each.member, (*here, "member"))
            self.scores(each.scores, (*here, "scores"))
            if action.ratings.get(each.member) is None:
                message = _("This member has an earlier rating here, but no latest one.")
                raise refusal((*here, "member"), message)
            given.append((each.member, each.round, (*here, "round")))
        for key in action.scored_in_round:
            self.person(key, (*at, "scored_in_round", key))
        for key in action.ratings if given or action.scored_in_round else ():
            number = action.scored_in_round.get(key, self.last_round_of_actions)
            given.append((key, number, (*at, "scored_in_round", key)))
        previous: dict[str, int] = {}
        for key, number, place in given:
            if number is not None and number not in self.rounds:
                raise refusal(place, not_one_of(number, self.rounds))
            if (number or 0) <= previous.get(key, -1):
                message = _("Each of a member's ratings must be from a later round than the last.")
                raise refusal(place, message)
            previous[key] = number or 0

    def ratings_after(self, ratings: Mapping[str, schema.Levels | None], at: Path) -> None:
        for key, rating in ratings.items():
            self.person(key, (*at, key))
            if rating:
                self.levels(rating, (*at, key))

    def signatures(self, signatures: Sequence[schema.Signature], at: Path) -> None:
        signers = [(here, key) for here, key in _keyed(signatures, "member", at) if key]
        _require_unique(signers)
        for here, key in signers:
            self.person(key, here)


def _keyed(parts: Sequence[schema.Part], name: str, at: Path) -> list[tuple[Path, Any]]:
    return [((*at, index, name), getattr(part, name)) for index, part in enumerate(parts)]


def _require_unique(values: Iterable[tuple[Path, Any]]) -> None:
    first_use: dict[Any, Path] = {}
    for at, value in values:
        if (other := first_use.setdefault(value, at)) != at:
            message = _("%(value)s is already used at %(place)s.")
            raise refusal(at, message % {"value": quote(value), "place": place_of(other)})


def _require_keys(mapping: Mapping[str, Any], keys: Collection[str], at: Path) -> None:
    for key in mapping:
        if key not in keys:
            raise refusal((*at, key), not_one_of(key, keys))


def _require_ascending(parts: Sequence[schema.Round | schema.Revision], name: str) -> None:
    for index in range(1, len(parts)):
        if parts[index].number <= parts[index - 1].number:
            raise refusal((name, index, "number"), _("Each number must be above the one before."))


def _require_order(start: date | None, end: date | None, at: Path, message: str) -> None:
    if start and end and end < start:
        raise refusal(at, message)
