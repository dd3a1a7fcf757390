"""What each level of a built-in rating scale means, by factor. The wording is model-written."""

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

# Ten steps from harmless to worst. The shorter scales pick from them.
STEPS_OF_SCALE = {
    "ten_point": (1, 2, 3, 4, 5, 6, 7, 8, 9, 10),
    "five_point": (1, 3, 5, 7, 9),
    "seven_term": (1, 2, 3, 5, 7, 9, 10),
}
OCCURRENCE_STEPS = (
    _("Practically never"),
    _("Once in ten years"),
    _("Once every few years"),
    _("About once a year"),
    _("A few times a year"),
    _("About once a month"),
    _("A few times a month"),
    _("Every week"),
    _("Every day"),
    _("All the time"),
)
HARM_TO_PEOPLE_STEPS = (
    _("Nobody is hurt"),
    _("Brief discomfort"),
    _("First aid, then back to work"),
    _("Needs a doctor, no day off"),
    _("A few days off work"),
    _("Weeks off work, full recovery"),
    _("Hospital stay or long illness"),
    _("Lasting disability"),
    _("Someone could die"),
    _("Several people could die"),
)
HARM_TO_PRODUCT_STEPS = (
    _("Nobody would notice"),
    _("A slight flaw that few notice"),
    _("A small flaw, quickly put right"),
    _("Annoying, needs some rework"),
    _("Works less well, people complain"),
    _("A lesser function is lost"),
    _("The main function is badly impaired"),
    _("The main function is lost"),
    _("Unsafe or unlawful, with a warning"),
    _("Unsafe or unlawful, without warning"),
)
DETECTION_STEPS = (
    _("Cannot be missed"),
    _("An alarm or guard nearly always catches it"),
    _("Routine checks nearly always catch it"),
    _("Usually noticed in time"),
    _("Noticed about half the time"),
    _("Missed more often than not"),
    _("Only a careful check finds it"),
    _("Only a specialist would find it"),
    _("Found only by luck"),
    _("No way to notice it in time"),
)


def steps_by_factor(kind: str) -> dict[str, tuple[StrOrPromise, ...]]:
    """In a workplace project severity is harm to people; in the other kinds, to the product."""
    harm = HARM_TO_PEOPLE_STEPS if kind == "workplace" else HARM_TO_PRODUCT_STEPS
    return {"O": OCCURRENCE_STEPS, "S": harm, "D": DETECTION_STEPS}
