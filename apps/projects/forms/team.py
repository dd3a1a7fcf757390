from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.clashes import ClashForm, basis_of
from apps.core.forms import NumberField
from apps.library.models import Profile
from apps.projects.competence import HIGHEST_ANSWER, TEST, asked_as_number
from apps.projects.models import Member, Project
from apps.projects.selectors.team import Team
from apps.projects.services.invitations import DEFAULT_DAYS, MAX_DAYS

ROLES = {
    Member.Role.MEMBER: _("Member: rates and proposes"),
    Member.Role.FACILITATOR: _("Facilitator: runs the project"),
    Member.Role.VIEWER: _("Viewer: only reads"),
}


def _name(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=limits.NAME_LENGTH, **options)


class NewMemberForm(forms.Form):
    name = _name(_("Name"), required=False)
    role = forms.ChoiceField(label=_("Role"), choices=list(ROLES.items()))
    username = _name(
        _("Username (optional)"),
        required=False,
        help_text=_("Only if they have an account here. Everyone else joins by a personal link."),
        widget=forms.TextInput({"autocomplete": "off", "autocapitalize": "none"}),
    )

    def __init__(self, data: Any, people: QuerySet[Profile]) -> None:
        super().__init__(data)
        if choices := list(people.values_list("pk", "name")):
            self.fields["profile_id"] = forms.TypedChoiceField(
                label=_("Or someone from the library"),
                help_text=_("Their saved competence and comparisons are copied in."),
                choices=[("", "—"), *choices],
                coerce=int,
                empty_value=None,
                required=False,
            )


class MemberForm(ClashForm, forms.Form):
    name = _name(_("Name"))
    role = forms.ChoiceField(label=_("Role"), choices=list(ROLES.items()))
    rates = forms.BooleanField(
        label=_("Takes part in rating"), required=False, help_text=_("A viewer never does.")
    )
    approver = forms.BooleanField(
        label=_("Approves the record"),
        required=False,
        help_text=_("The record is approved once every approver has signed."),
    )
    title = _name(_("Job title (optional)"), required=False)
    certificate_number = _name(_("Certificate number (optional)"), required=False)

    def __init__(self, data: Any, member: Member) -> None:
        super().__init__(data, initial={name: getattr(member, name) for name in self.base_fields})

    @property
    def member_values(self) -> dict[str, Any]:
        is_viewer = self.cleaned_data["role"] == Member.Role.VIEWER
        return self.cleaned_data | ({"rates": False} if is_viewer else {})


class AccountForm(forms.Form):
    username = _name(
        _("Give this seat to an account"),
        help_text=_("Enter its username. The seat's ratings go with it."),
        widget=forms.TextInput({"autocomplete": "off", "autocapitalize": "none"}),
    )


class CardsForm(forms.Form):
    members = forms.TypedMultipleChoiceField(
        label=_("Who needs a link?"),
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Choose at least one person.")},
    )
    days = forms.IntegerField(
        label=_("Days until the links expire"),
        help_text=_("Someone who will own an action needs their link until it is due."),
        min_value=1,
        max_value=MAX_DAYS,
    )

    def __init__(self, data: Any, team: Team, *, only: int | None, needed_for: int) -> None:
        """A link that is `needed_for` some days is offered with the usual time to spare."""
        seats = [seat for seat in team.seats if not seat.member.has_account]
        ticked = [only] if only else [seat.member.pk for seat in seats if not seat.link]
        days = min(needed_for + DEFAULT_DAYS, MAX_DAYS)
        super().__init__(data, initial={"members": ticked, "days": days})
        self.links_basis = basis_of(
            [(seat.member.pk, seat.link and seat.link.pk) for seat in seats]
        )
        replacing = _("%(name)s (replaces their present link, and signs them out)")
        self.fields["members"].choices = [  # type: ignore[attr-defined]
            (s.member.pk, replacing % {"name": s.member} if s.link else str(s.member))
            for s in seats
        ]


class WeightingForm(ClashForm, forms.Form):
    basis = forms.ChoiceField(
        label=_("How much does each vote count?"),
        widget=forms.RadioSelect,
        choices=[
            ("competence", _("By competence")),
            ("equal", _("Everyone counts the same")),
            ("direct", _("By weights that I enter")),
        ],
    )

    def __init__(self, data: Any, team: Team) -> None:
        is_equal = team.access.project.member_weighting == Project.MemberWeighting.EQUAL
        wanted = "equal" if is_equal else "competence"
        super().__init__(data, initial={"basis": "direct" if team.basis == "direct" else wanted})
        self.members = {f"weights.{seat.member.pk}": seat.member for seat in team.raters}
        self.together = list(self.members)
        self.raters_basis = basis_of(self.together)
        for name, member in self.members.items():
            self.fields[name] = NumberField(
                label=str(member),
                initial=1 if member.weight is None else member.weight,
                required=False,
                min_value=0,
                max_value=limits.WEIGHT,
            )

    @property
    def weight_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.members]

    @property
    def weights(self) -> dict[int, float | None]:
        return {member.pk: self.cleaned_data[name] for name, member in self.members.items()}


class ExpertForm(forms.Form):
    name = _name(_("Expert's name"))


OWN_QUESTIONS = {
    "job_relevance": _("How well do you know this work?"),
    "experience": _("How many years have you worked in this sector?"),
    "education": _("What is your highest education?"),
    "test_result": _("What did you score in the knowledge test, out of 100?"),
    "repetition": _("How many risk analyses have you taken part in?"),
}


class CompetenceForm(ClashForm, forms.Form):
    """One field for each of the project's criteria, named by its key."""

    def __init__(
        self, data: Any, project: Project, member: Member, *, is_own: bool, test_score: int | None
    ) -> None:
        super().__init__(data, prefix="answer")
        self.member = member
        numbers = asked_as_number(project)
        definitions = project.competence_criteria_definition or []
        reworded = {definition["key"] for definition in definitions if definition.get("question")}
        for criterion in project.competence_criteria:
            key = criterion.key
            own_question = OWN_QUESTIONS.get(key) if is_own and key not in reworded else None
            label = own_question or criterion.question or criterion.name
            score = member.competence.get(key)
            if key in numbers:
                kind = forms.IntegerField if key == TEST else NumberField
                field = kind(
                    label=label, required=False, min_value=0, max_value=HIGHEST_ANSWER[key]
                )
                answer = member.competence_answers.get(key)
                field.initial = int(answer) if answer is not None and answer % 1 == 0 else answer
                if score and answer is None:
                    on_record = criterion.answers[round(score) - 1]
                    field.help_text = _("On record: %(answer)s") % {"answer": on_record}
                self.fields[key] = field
            else:
                self.fields[key] = forms.TypedChoiceField(
                    label=label,
                    choices=list(enumerate(criterion.answers, start=1))[::-1],
                    initial=round(score) if score else None,
                    coerce=int,
                    empty_value=None,
                    required=False,
                    widget=forms.RadioSelect,
                )
        if test_score is not None:
            self.fields[TEST].help_text = _("The latest test taken here scored %(score)d.") % {
                "score": test_score
            }
            self.fields[TEST].initial, self.fields[TEST].disabled = test_score, True

    def remembers(self, name: str) -> bool:
        return not self.fields[name].disabled

    @property
    def answers(self) -> dict[str, Any]:
        """A blank keeps a score that came without its answer, as from a study file."""
        return {
            key: answer
            for key, answer in self.cleaned_data.items()
            if answer is not None or key in self.member.competence_answers
        }
