"""A page that has gone stale: what it was based on, and what to do when that has changed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, QueryDict
from django.utils.choices import flatten_choices
from django.utils.crypto import salted_hmac
from django.utils.formats import localize
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.core.errors import Conflict
from apps.core.text import tidy_lines

BASIS = "based_on"
QUOTED_LENGTH = 60


def basis_of(*facts: object) -> str:
    """What a button was offered for. It is keyed, so it gives away none of the facts."""
    return salted_hmac(BASIS, repr(facts), algorithm="sha256").hexdigest()[:20]


def require_basis(
    request: HttpRequest, present: str, message: StrOrPromise, *, name: str = BASIS
) -> None:
    """Refuse a request whose `based_on` is out of date. `message` says how things stand now."""
    if request.POST.get(name, present) != present:
        raise Conflict(message, code="stale")


@dataclass(frozen=True)
class Clash:
    theirs: str
    yours: str
    basis: str
    """Of their value, so that a decision holds only for the value that it was made about."""
    can_keep_both: bool


class _HiddenChoices(forms.MultipleHiddenInput):
    """Also says that nothing was ticked."""

    def format_value(self, value: Any) -> Any:
        return value or [""]

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return [each for each in super().value_from_datadict(data, files, name) or [] if each]


class _RememberingField(forms.BoundField):
    def __init__(self, form: "ClashForm", field: forms.Field, name: str) -> None:
        super().__init__(form, field, name)
        field.show_hidden_initial = form.remembers(name)
        if isinstance(field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField):
            field.hidden_widget = _HiddenChoices

    @property
    def clash(self) -> Clash | None:
        form: Any = self.form
        return form.clashes.get(self.name) if self.errors else None

    @property
    def remembered(self) -> str:
        """For a template that draws the controls itself."""
        return self.as_hidden(only_initial=True) if self.field.show_hidden_initial else ""


class ClashForm(forms.BaseForm):
    """Mix into a form whose initial values are what is stored, read under a lock on POST.

    The page carries what each field showed. A field that this person left alone takes the stored
    value, so it undoes nobody's work. One that both changed fails, shows both values, and asks.
    """

    bound_field_class = _RememberingField

    not_stored: ClassVar[Collection[str]] = ()
    """Fields that show no stored value, such as a password or an upload."""
    logs: ClassVar[Collection[str]] = ()
    """Texts to which people add lines. Both people's lines can be kept."""
    together: Collection[str] = ()
    """Fields that make sense only as a set, such as weights. Two people's sets are never mixed."""

    clashes: Mapping[str, Clash] = {}

    def remembers(self, name: str) -> bool:
        return name not in self.not_stored

    def full_clean(self) -> None:
        if self.is_bound:
            self._merge()
        super().full_clean()
        for name, clash in self.clashes.items():
            theirs = Truncator(clash.theirs or _("(empty)")).chars(QUOTED_LENGTH)
            message = _("Someone else changed this to “%(theirs)s”.") % {"theirs": theirs}
            self.add_error(name, ValidationError(message, "stale"))

    def _merge(self) -> None:
        fields = [self[name] for name in self.fields if self.remembers(name)]
        on_page = [field for field in fields if field.html_initial_name in self.data]
        if not on_page:  # a program's request, which says nothing of what it has seen
            return
        self.data = _editable(self.data)
        clashes = {}
        is_set_changed = any(
            _differ(field, field.data, _shown(field))
            for field in on_page
            if field.name in self.together
        )
        for field in fields:
            if field.field.disabled:
                continue
            stored = field.field.prepare_value(field.initial)
            if field not in on_page:
                if field.html_name not in self.data:  # the page is older than the field
                    self._settle(field, stored, stored)
                continue
            shown, typed = _shown(field), field.data
            in_changed_set = is_set_changed and field.name in self.together
            if not in_changed_set and not _differ(field, typed, shown):
                self._settle(field, stored, stored)
            elif not _differ(field, stored, shown) or not _differ(field, stored, typed):
                self._settle(field, stored, typed)
            elif clash := self._decide(field, stored):
                clashes[field.name] = clash
        self.clashes = clashes

    def _decide(self, field: forms.BoundField, stored: Any) -> Clash | None:
        """Follow the person's decision, or give the clash that they have yet to decide."""
        basis, is_log = basis_of(_meaning(field, stored)), field.name in self.logs
        decision = self.data.get(f"keep-{field.html_name}")
        if decision == f"yours:{basis}":
            self._settle(field, stored, field.data)
        elif decision == f"theirs:{basis}":
            self._settle(field, stored, stored)
        elif decision == f"both:{basis}" and is_log:
            self._settle(field, stored, _with_their_lines(field.data, stored, _shown(field)))
        else:
            return Clash(_in_words(field, stored), _in_words(field, field.data), basis, is_log)
        return None

    def _settle(self, field: forms.BoundField, stored: Any, value: Any) -> None:
        data: Any = self.data
        for name, each in ((field.html_initial_name, stored), (field.html_name, value)):
            values = each if isinstance(each, list | tuple) else ["" if each is None else each]
            data.setlist(name, [str(one) for one in values])


def _editable(data: Mapping[str, Any]) -> QueryDict:
    copy = QueryDict(mutable=True)
    copy.update(data)
    return copy


def _shown(field: forms.BoundField) -> Any:
    widget, form = field.field.hidden_widget(), field.form
    return widget.value_from_datadict(form.data, form.files, field.html_initial_name)


def _differ(field: forms.BoundField, one: Any, other: Any) -> bool:
    return bool(_meaning(field, one) != _meaning(field, other))


def _meaning(field: forms.BoundField, value: Any) -> Any:
    """The same for a stored value and for any way in which a browser sends it back."""
    if isinstance(value, list | tuple):
        return sorted(map(str, value))
    if isinstance(field.field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField):
        return []
    text = tidy_lines("" if value is None else str(value))
    if isinstance(field.field, forms.ChoiceField | forms.CharField):
        return text
    try:
        return field.field.to_python(text)
    except ValidationError:
        return text


def _in_words(field: forms.BoundField, value: Any) -> str:
    meaning = _meaning(field, value)
    if isinstance(meaning, bool):
        return _("Yes") if meaning else _("No")
    if isinstance(field.field, forms.ChoiceField):
        choices: Any = field.field.choices
        options: Any = flatten_choices(choices)
        labels = {str(key): str(label) for key, label in options}
        keys: list[str] = meaning if isinstance(meaning, list) else [meaning]
        return "\n".join(labels.get(key, key) for key in keys)
    if isinstance(meaning, float) and meaning.is_integer():
        meaning = int(meaning)
    return "" if meaning is None else str(localize(meaning))


def _with_their_lines(typed: str | None, stored: str, shown: str) -> str:
    lines = tidy_lines(typed or "").splitlines()
    known = {*lines, *tidy_lines(shown).splitlines()}
    return "\n".join(lines + [line for line in stored.splitlines() if line not in known])
