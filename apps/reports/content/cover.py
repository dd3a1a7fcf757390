"""What the first page says beside the record's details."""

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.core.figures import listed
from apps.core.vocabulary import words_of
from apps.projects.models import department_name
from apps.reports.choices import alphabetical
from apps.reports.subject import Subject

_NAMED_DEPARTMENTS = 8
_NAME_LENGTH = 40


def kind_of_study(subject: Subject) -> str:
    if subject.model.rules.has_own_levels:
        return _("Risk assessment: %(model)s") % {"model": subject.model.title}
    with words_of():  # the method's name stays, whatever the project calls a failure mode
        return _("Risk assessment: failure mode and effects analysis (FMEA)")


def limitation(subject: Subject) -> str:
    """Empty for a report of every department."""
    if subject.whole is None:
        return ""
    whole, part = subject.whole.result["counts"], subject.result["counts"]
    printed = {mode.item for mode in subject.study.failure_modes}
    every = {mode.item for mode in subject.whole.study.failure_modes}
    return _(
        "This document covers only some items: %(printed)s. Left out: %(others)s. "
        "Failure modes printed: %(count)d of %(total)d. “Act now” among those left out: "
        "%(urgent)d. Counts are of what is printed; ranks and bands are the whole project's."
    ) % {
        "printed": _named(printed),
        "others": _named(every - printed),
        "count": part["failure_modes"],
        "total": whole["failure_modes"],
        "urgent": whole["act_now_today"] - part["act_now_today"],
    }


def footer(subject: Subject) -> str:
    """Pages get separated from their cover."""
    return f"{subject.status} · {_('Only some items')}" if subject.whole else subject.status


def _named(departments: set[str]) -> str:
    names = (" ".join(department_name(each).split()) for each in alphabetical(departments))
    return listed([Truncator(name).chars(_NAME_LENGTH) for name in names], most=_NAMED_DEPARTMENTS)
