"""One form for each kind of line. `create` and `save` hand it to the services."""

from typing import Any

from django import forms
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core import limits
from apps.core.clashes import ClashForm
from apps.core.errors import Conflict
from apps.core.forms import RecordForm
from apps.projects.access import Access
from apps.projects.models import ControlLine, Element, Failure, FailureMode, Function, SpecialSymbol
from apps.projects.services.worksheet import update_failure_mode
from apps.structure import services
from apps.structure.kinds import CHAIN
from apps.structure.services.moving import parent_id_of
from apps.structure.services.placing import place_as_new
from apps.structure.tree import Tree, of_project

Choices = list[tuple[str, Any]]
OPTION_LENGTH = 80


def short(text: object) -> str:
    whole = str(text)
    return whole if len(whole) <= OPTION_LENGTH else Truncator(whole).chars(OPTION_LENGTH)


class NodeForm(RecordForm):
    kind: str

    def __init__(self, data: Any, access: Access, parent: Any, node: Any = None) -> None:
        super().__init__(data, instance=node)
        self.project, self.parent, self.node = access.project, parent, node
        self.at = access.user, access.project.pk
        self.adapt()
        for field in self.fields.values():
            if isinstance(field.widget, forms.Textarea):
                field.widget.attrs["rows"] = 2

    def adapt(self) -> None:
        """Fit the fields to the project and the parent."""

    @property
    def texts(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.names if name in self.fields}

    def create(self, before_id: int | None) -> Any:
        parent_id = self.parent and self.parent.pk
        return services.add(*self.at, self.kind, parent_id, before_id=before_id, **self.texts)

    def save(self) -> None:
        services.update(*self.at, self.kind, self.node.pk, **self.changes)


class ElementForm(NodeForm):
    kind, model, names = "element", Element, ("name", "number", "kind")

    def adapt(self) -> None:
        if not self.parent or self.parent.level != Element.Level.FOCUS:
            del self.fields["kind"]


class FunctionForm(NodeForm):
    kind, model, names = "function", Function, Function.FIELDS

    def adapt(self) -> None:
        symbols = self.project.special_symbols.values_list("symbol", "meaning")
        choices = [(symbol, f"{symbol} {meaning}") for symbol, meaning in symbols]
        self.fields["symbol"] = forms.ChoiceField(
            label=self.fields["symbol"].label,
            choices=[("", _("Not special")), *choices],
            required=False,
            help_text="" if choices else _("List your own under “Special symbols” first."),
        )


class FailureForm(NodeForm):
    kind, model, names = "failure", Failure, Failure.FIELDS

    def adapt(self) -> None:
        self.fields["effect"].label = _("Effects, one on each line")
        self.fields["effect"].widget.attrs["data-lines"] = True
        if self.is_new:
            self.fields["cause"] = forms.CharField(
                label=_("First cause"),
                required=False,
                max_length=limits.TEXT_LENGTH,
                widget=forms.Textarea,
            )

    def create(self, before_id: int | None) -> Any:
        failure = services.add(
            *self.at, self.kind, self.parent.pk, before_id=before_id, with_chain=False, **self.texts
        )
        services.add_chain(*self.at, failure.pk, cause=self.cleaned_data["cause"])
        return failure


class ControlLineForm(NodeForm):
    kind, model, names = "control_line", ControlLine, ControlLine.FIELDS

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.values()):
            raise forms.ValidationError(_("Fill in at least one field."))


class ChainForm(NodeForm):
    kind, model = CHAIN, FailureMode
    names = ("name", "effect", "cause", "prevention_controls", "detection_controls", "controls")

    def adapt(self) -> None:
        if not (self.node and self.node.controls):
            del self.fields["controls"]
        if not self.parent:
            return
        del self.fields["name"], self.fields["effect"]
        self.fields["cause"].required = self.is_new
        if origins := self._origins():
            self.fields["origin"] = forms.ChoiceField(
                label=_("Work element"), choices=[("", _("Not named")), *origins], required=False
            )
            self.order_fields(["cause", "origin"])
            if self.node and self.node.work_element_id:
                function = Function.objects.filter(pk=self.node.work_function_id or 0).first()
                self.initial["origin"] = (
                    f"{self.node.work_element_id}-{function.pk if function else ''}"
                )

    def remembers(self, name: str) -> bool:
        return not self.is_new

    def _origins(self) -> Choices:
        """Each work element alone and with each of its functions; those of this step first."""
        steps = [step for whole in of_project(self.project).wholes for step in whole.children]
        steps.sort(key=lambda step: step.id != self.parent.function.element_id)
        groups = []
        for step in steps:
            options = []
            for work in step.children:
                label = short(work.label)
                options.append((f"{work.id}-", label))
                options += [
                    (f"{work.id}-{f.id}", f"{label}: {short(f.text)}") for f in work.functions
                ]
            if options:
                groups.append((short(step.label), options))
        return groups

    @property
    def _origin(self) -> dict[str, Any]:
        ids = (self.cleaned_data.get("origin") or "-").split("-")
        element_id, function_id = (int(each) if each else None for each in ids)
        return {"work_element_id": element_id, "work_function_id": function_id}

    def create(self, before_id: int | None) -> Any:
        user, project_id = self.at
        chain = services.add_chain(user, project_id, self.parent.pk, **self._origin, **self.texts)
        if before_id:
            services.move(*self.at, CHAIN, chain.pk, self.parent.pk, before_id=before_id)
        return chain

    def save(self) -> None:
        update_failure_mode(*self.at, self.node.pk, **self.changes)
        if "origin" in self.changed_data:
            services.set_origin(*self.at, self.node.pk, **self._origin)


FORMS: dict[str, type[NodeForm]] = {
    form.kind: form for form in (ElementForm, FunctionForm, FailureForm, ControlLineForm, ChainForm)
}


class SymbolForm(RecordForm):
    model, names = SpecialSymbol, ("symbol", "meaning")


class MoveForm(ClashForm, forms.Form):
    NOWHERE, AS_NEW = "none", "new-"
    not_stored = ("take_gravest",)

    parent = forms.ChoiceField(label=gettext_lazy("Put it under"))

    def __init__(self, data: Any, access: Access, kind: str, node: Any) -> None:
        self.present = str(parent_id_of(kind, node) or self.NOWHERE)
        super().__init__(data, initial={"parent": self.present})
        self.at, self.kind, self.node = (access.user, access.project.pk), kind, node
        field: Any = self.fields["parent"]
        field.choices = self._places(of_project(access.project))
        if kind == CHAIN:
            field.help_text = _("A row takes the name and effects of the failure mode above it.")
            if "take_gravest" in self.data:
                self._offer_gravest()

    def _offer_gravest(self) -> None:
        self.fields["take_gravest"] = forms.BooleanField(
            label=_("Take each member's gravest severity"),
            required=False,
        )

    def _places(self, tree: Tree) -> Choices:
        if self.kind in ("element", "function"):
            above = self.node.above
            level = above and above.level
            return [(str(e.id), short(e.label)) for e in tree.elements() if e.level == level]
        steps = [step for whole in tree.wholes for step in whole.children]
        if self.kind != CHAIN:
            elements = steps if self.kind == "failure" else tree.elements()
            return [
                (short(element.label), [(str(f.id), short(f.text)) for f in element.functions])
                for element in elements
                if element.functions
            ]
        places: Choices = [(self.NOWHERE, _("Not placed"))]
        as_new = _("As a new failure mode")
        for function in (function for step in steps for function in step.functions):
            options = [(str(failure.id), short(failure.name)) for failure in function.failures]
            options.append((f"{self.AS_NEW}{function.id}", f"{as_new}: {short(function.text)}"))
            places.append((f"{short(function.element.label)} / {short(function.text)}", options))
        return places

    @property
    def is_as_new(self) -> bool:
        return bool(self.cleaned_data["parent"].startswith(self.AS_NEW))

    def save(self) -> services.Move | None:
        """None if it stays where it is."""
        place = self.cleaned_data["parent"]
        if place == self.present:
            return None
        if self.is_as_new:
            return place_as_new(*self.at, self.node.pk, int(place.removeprefix(self.AS_NEW)))
        parent_id = None if place == self.NOWHERE else int(place)
        gravest = self.cleaned_data.get("take_gravest", False)
        try:
            return services.move(*self.at, self.kind, self.node.pk, parent_id, take_gravest=gravest)
        except Conflict as refusal:
            if refusal.code == "severities_differ":
                self._offer_gravest()
            raise
