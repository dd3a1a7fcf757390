from typing import Any

from django import forms
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from apps.core.clashes import ClashForm, basis_of
from apps.core.errors import Invalid
from apps.projects.models import Chapter, Project, department_name
from apps.reports.choices import alphabetical, choice_of, departments_of
from apps.reports.orders import Order


class OrderForm(forms.Form):
    """Only reads the request. The services check the order against the project."""

    kind = forms.CharField()
    revision = forms.IntegerField(required=False)
    photos = forms.BooleanField(required=False)
    as_chosen = forms.BooleanField(required=False)
    member = forms.IntegerField(required=False)
    document = forms.CharField(required=False, empty_value=Order.document)


def order_from(data: Any) -> Order:
    form = OrderForm(data)
    for name, errors in form.errors.items():
        raise Invalid(str(errors[0]), place=name)
    values = form.cleaned_data
    return Order(member_id=values.pop("member"), **values)


class ReportChoiceForm(ClashForm, forms.Form):
    chapters_left_out = forms.MultipleChoiceField(
        label=_("Leave out these chapters"),
        help_text=_("A chapter with nothing in it is never printed."),
        choices=Chapter.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    departments_left_out = forms.MultipleChoiceField(
        label=_("Leave out these items"),
        help_text=_("The cover then says so. An item that is added later is printed."),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, data: Any, project: Project) -> None:
        choice = choice_of(project)
        names = alphabetical(departments_of(project) | set(choice.departments_left_out))
        # By a key, since a browser changes the line breaks of a value.
        self.departments = {basis_of(name): name for name in names}
        initial = {
            "chapters_left_out": choice.chapters_left_out,
            "departments_left_out": list(map(basis_of, choice.departments_left_out)),
        }
        super().__init__(data, initial=initial)
        chapters: Any = self.fields["chapters_left_out"]
        chapters.choices = [
            (each.value, each.title_under(project.worded_model)) for each in Chapter
        ]
        field: Any = self.fields["departments_left_out"]
        field.choices = [
            (key, Truncator(department_name(name)).chars(100))
            for key, name in self.departments.items()
        ]
        if len(names) < 2 and not choice.departments_left_out:
            del self.fields["departments_left_out"]

    def clean_departments_left_out(self) -> list[str]:
        return [self.departments[key] for key in self.cleaned_data["departments_left_out"]]
