from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import limits
from apps.core.dates import doubt_about
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.validation import validate
from apps.library import selectors as library
from apps.library.risk_models.factors import weighted_factor_list
from apps.library.risk_models.registry import SETTINGS
from apps.projects.access import Actor
from apps.projects.anonymity import keeping_weights, require_balanced_weights
from apps.projects.checks import check_text, number_between, only_known, tidy
from apps.projects.editing import creating, editing
from apps.projects.header import HEADER_FIELDS
from apps.projects.models import Comparison, FailureModeComparison, Member, Project
from apps.projects.rated import has_levels_in_use, has_ratings
from apps.projects.renewal import renewal_date
from apps.projects.services.reuse import copy_saved_experts, create_from_profile
from apps.projects.services.risk_model import with_model_checked
from apps.projects.services.room_codes import end_room_code
from apps.scoring.scales import FACTORS

BASIC_FIELDS = ("name", "kind", "site", "source", "rating_scale", "anonymous")
METHOD_FIELDS = (*(name for name in SETTINGS if name not in BASIC_FIELDS), "model_definition")
_WORDING_FIELDS = ("risk_model", "model_definition", "fatal_severity", "rating_scale")
_VALIDITY_FIELDS = ("hazard_class", "assessed_on", "valid_until")
_PLACE_FIELDS = ("workplace", "address", "employer", "registration_number", "activity_code")
WORKPLACE_FIELDS = (*_PLACE_FIELDS, "departments", "hazard_class")  # a workplace gives these
RECORD_FIELDS = (*_PLACE_FIELDS, "departments", *HEADER_FIELDS, *_VALIDITY_FIELDS)
FIELDS = (*BASIC_FIELDS, *METHOD_FIELDS, *RECORD_FIELDS)


def require_account(user: Actor) -> User:
    """Whoever starts a project, by any route, needs an account of their own."""
    if not isinstance(user, User) or user.is_guest:
        raise Forbidden(_("You joined by a link. Starting a project needs an account."))
    return user


def create_project(user: Actor, **values: Any) -> Project:
    """The creator facilitates and rates, so one person needs no team set-up."""
    account = require_account(user)
    project = Project(
        action_criteria_definition=library.action_criteria_definition(),
        competence_criteria_definition=library.competence_criteria_definition(),
        **with_validity(Project(), with_model_checked(Project(), _checked(values))),
    )
    with creating(account, project) as edit:
        role = Member.Role.FACILITATOR
        creator = Member(project=project, user=account, key="M1", name=str(account), role=role)
        create_from_profile(edit, creator, library.profile_of(account.pk))
        copy_saved_experts(edit)
    return project


def update_project(user: Actor, project_id: int, /, **values: Any) -> Project:
    with editing(user, project_id, rescore=not values.keys() <= set(RECORD_FIELDS)) as edit:
        project = edit.project
        if values.get("rating_scale") == project.rating_scale:
            del values["rating_scale"]  # the project keeps its own copy of a library scale
        values = with_validity(project, _checked(values))
        _leave_to_workplace(project, values)
        before = {name: getattr(project, name) for name in ("anonymous", "comparison_scale")}
        if "rating_scale" in values and has_levels_in_use(project):
            message = _("People have already rated on this scale, so it cannot change.")
            raise Conflict(message, place="rating_scale")
        values = with_model_checked(project, values)
        asked = project.worded_model.factors
        with keeping_weights(edit):
            edit.update(project, **values)
        if project.has_open_round and project.worded_model.factors != asked:
            message = _(
                "People are rating on this scale and its wording right now. Reveal the round "
                "before you change it."
            )
            place = next(name for name in (*_WORDING_FIELDS, "kind") if name in values)
            raise Conflict(message, place=place, code="round_open")
        if project.comparison_scale != before["comparison_scale"] and has_comparisons(project):
            message = _("People have already compared on this scale, so it cannot change.")
            raise Conflict(message, place="comparison_scale")
        if project.anonymous and not before["anonymous"]:
            require_balanced_weights(project, place="anonymous")
            project.anonymous_since = edit.next_moment()
            project.save(update_fields=["anonymous_since"])
        elif before["anonymous"] and not project.anonymous and was_rated_anonymously(project):
            message = _("People have rated on the promise of no names, so this must stay on.")
            raise Conflict(message, place="anonymous")
        return project


def archive_project(user: Actor, project_id: int, *, archived: bool = True) -> Project:
    with editing(user, project_id, rescore=False, when_closed=True) as edit:
        if archived:
            end_room_code(edit)
        return edit.update(edit.project, archived=archived)


def has_comparisons(project: Project) -> bool:
    return (
        Comparison.objects.filter(member__project=project).exists()
        or Comparison.objects.filter(expert__project=project).exists()
        or FailureModeComparison.objects.filter(member__project=project).exists()
    )


def was_rated_anonymously(project: Project) -> bool:
    lookups: dict[str, Any] = {"member__project": project}
    if since := project.anonymous_since:
        if has_ratings(answered_at__gte=since, **lookups):  # an older one was changed
            return True
        lookups["saved_at__gte"] = since
    return has_ratings(**lookups) or FailureModeComparison.objects.filter(**lookups).exists()


def checked_factor_weights(weights: Any, *, place: str = "factor_weights") -> dict[str, float]:
    if not isinstance(weights, dict) or set(weights) != set(FACTORS):
        message = _("Give a weight for each of %(factors)s, or for none.")
        raise Invalid(message % {"factors": weighted_factor_list()}, place=place)
    checked = {
        f: number_between(weights[f], 0, limits.WEIGHT, place=f"{place}.{f}") for f in FACTORS
    }
    if not any(checked.values()):
        raise Invalid(_("At least one weight must be above 0."), place=place)
    return checked


def _checked(values: dict[str, Any]) -> dict[str, Any]:
    only_known(values, FIELDS)
    values = {name: tidy(value) for name, value in values.items()}
    if values.get("factor_weights") is not None:
        values["factor_weights"] = checked_factor_weights(values["factor_weights"])
    if "rating_scale" in values:
        check_text(values["rating_scale"], limits.KEY_LENGTH, place="rating_scale")
        values["scale_definition"] = library.scale_definition(values["rating_scale"])
    return values


def _leave_to_workplace(project: Project, values: dict[str, Any]) -> None:
    for name in WORKPLACE_FIELDS:
        if project.belongs_to_id and name in values and values[name] != getattr(project, name):
            message = _("This comes from the project's workplace. Change it there.")
            raise Conflict(message, place=name, code="from_workplace")


def with_validity(project: Project, values: dict[str, Any]) -> dict[str, Any]:
    """The validity date follows the hazard class unless it was typed."""
    given = {name: values[name] for name in _VALIDITY_FIELDS if name in values}
    if not given:
        return values
    kept = {name: getattr(project, name) for name in _VALIDITY_FIELDS}
    coming = Project(name="-", **kept | given)
    validate(coming, constraints=False)  # also turns dates given as text into dates
    was_derived = project.valid_until == renewal_date(project.assessed_on, project.hazard_class)
    valid_until = coming.valid_until
    if valid_until is None or (was_derived and "valid_until" not in given):
        valid_until = renewal_date(coming.assessed_on, coming.hazard_class) or valid_until
        if valid_until and valid_until != project.valid_until and doubt_about(valid_until):
            valid_until = None  # it follows once the date of the assessment is put right
    if coming.assessed_on and valid_until and valid_until < coming.assessed_on:
        raise Invalid(_("The validity date lies before the assessment."), place="valid_until")
    return values | {"valid_until": valid_until}
