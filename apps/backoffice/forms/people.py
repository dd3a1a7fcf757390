"""Saved comparisons and competence. Their questions depend on the library's criteria."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.accounts.models import User
from apps.backoffice.forms.base import PanelForm, Section
from apps.library import builtin, definitions, selectors
from apps.library.definitions import Criterion
from apps.library.risk_models.factors import FACTORS
from apps.scoring.inputs import Settings
from apps.scoring.scales import COMPARISON_SCALES
from apps.scoring.weights import Judgement, judge


@dataclass(frozen=True)
class Topic:
    """The model's `field` holds comparisons of the things that `names` lists by key."""

    field: str
    title: str
    names: Mapping[str, StrOrPromise]

    @property
    def pairs(self) -> dict[str, tuple[str, str]]:
        return {f"{self.field}.{a}.{b}": (a, b) for a, b in combinations(self.names, 2)}

    def judgement(self, person: Any) -> Judgement:
        return judge(list(self.names), getattr(person, self.field), person.comparison_scale)

    def verdict(self, person: Any) -> str:
        judgement = self.judgement(person)
        if not judgement.complete:
            return _("Answer every pair to get weights.")
        weights = ", ".join(
            _("%(name)s %(share)d%%") % {"name": name, "share": round(100 * weight)}
            for name, weight in zip(self.names.values(), judgement.weights, strict=True)
        )
        if judgement.at_odds is None:
            return _("Weights: %(weights)s.") % {"weights": weights}
        first, second = (self.names[key] for key in judgement.at_odds[:2])
        message = _(
            "Weights: %(weights)s. The answers contradict each other: look again at "
            "%(first)s and %(second)s."
        )
        return message % {"weights": weights, "first": first, "second": second}


def competence_criteria() -> tuple[Criterion, ...]:
    return definitions.competence_criteria(selectors.competence_criteria_definition())


def competence_topic() -> Topic:
    names = {criterion.key: criterion.name for criterion in competence_criteria()}
    return Topic("comparisons", _("Which says more about a member's competence?"), names)


class ComparerForm(PanelForm):
    """The answers depend on the comparison scale, so the pairs follow once that is saved."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.topics = self.get_topics() if self.instance.pk else []
        for topic in self.topics:
            for name, pair in topic.pairs.items():
                self.fields[name] = self._pair_field(topic, *pair)
        if any(getattr(self.instance, topic.field) for topic in self.topics):
            self._fix_scale()

    def get_topics(self) -> list[Topic]:
        raise NotImplementedError

    def _fix_scale(self) -> None:
        if scale := self.fields.get("comparison_scale"):
            scale.disabled = True
            scale.help_text = _("To choose another, first clear the answers below and save.")

    def _pair_field(self, topic: Topic, first: str, second: str) -> forms.ChoiceField:
        same, *stronger = COMPARISON_SCALES[self.instance.comparison_scale]

        def favouring(more: str, less: str) -> list[tuple[str, str]]:
            name = topic.names[more]
            return [
                (f"{more} {less} {term}", f"{name}: {builtin.COMPARISON_TERMS[term]}")
                for term in stronger
            ]

        given = ""
        for more, less, term in getattr(self.instance, topic.field):
            if {more, less} == {first, second}:
                given = f"{first} {second} {same}" if term == same else f"{more} {less} {term}"
        names = {"first": topic.names[first], "second": topic.names[second]}
        return forms.ChoiceField(
            label=_("%(first)s or %(second)s?") % names,
            choices=[
                ("", _("Not answered")),
                *reversed(favouring(first, second)),
                (f"{first} {second} {same}", builtin.COMPARISON_TERMS[same]),
                *favouring(second, first),
            ],
            initial=given,
            required=False,
        )

    def clean(self) -> None:
        super().clean()
        for topic in self.topics:
            given = [
                answer.split() for name in topic.pairs if (answer := self.cleaned_data.get(name))
            ]
            # Answers on a criterion that is out of use wait for its return.
            resting = [
                answer
                for answer in getattr(self.instance, topic.field)
                if given and not topic.names.keys() >= set(answer[:2])
            ]
            if not topic.pairs.keys().isdisjoint(self.changed_data) or not given:
                setattr(self.instance, topic.field, given + resting)

    def extra_sections(self) -> list[Section]:
        return [
            Section(
                topic.title,
                None if self.errors else topic.verdict(self.instance),
                [[self[name]] for name in topic.pairs],
            )
            for topic in self.topics
        ]


class ExpertForm(ComparerForm):
    def get_topics(self) -> list[Topic]:
        return [competence_topic()]


class ProfileForm(ComparerForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if account := self.fields.get("user"):
            account.queryset = User.objects.filter(is_guest=False)  # type: ignore[attr-defined]
        self.criteria = {f"competence.{one.key}": one for one in competence_criteria()}
        for name, criterion in self.criteria.items():
            score = self.instance.competence.get(criterion.key)
            self.fields[name] = forms.TypedChoiceField(
                label=criterion.question or criterion.name,
                choices=[("", _("Not answered")), *enumerate(criterion.answers, start=1)],
                initial=round(score) if score else None,
                coerce=int,
                empty_value=None,
                required=False,
            )

    def get_topics(self) -> list[Topic]:
        criteria = definitions.action_criteria(selectors.action_criteria_definition())
        factors = {key: FACTORS[key].name for key in Settings().model.factor_keys}
        return [
            Topic("factor_comparisons", _("Which matters more in a risk?"), factors),
            Topic(
                "action_comparisons",
                _("Which matters more in choosing an action?"),
                {criterion.key: criterion.name for criterion in criteria},
            ),
        ]

    def clean(self) -> None:
        super().clean()
        for name in self.criteria.keys() & self.changed_data:
            key = self.criteria[name].key
            self.instance.competence_answers.pop(key, None)
            self.instance.competence.pop(key, None)
            if score := self.cleaned_data.get(name):
                self.instance.competence[key] = score

    def extra_sections(self) -> list[Section]:
        competence = Section(_("Competence"), None, [[self[name]] for name in self.criteria])
        return [competence, *super().extra_sections()]
