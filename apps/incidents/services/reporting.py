"""Taking in a report, from the poster or from someone who is signed in."""

from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Conflict, Invalid, TooLarge
from apps.core.images import prepare_image, store_images
from apps.core.models import Image
from apps.core.validation import validate
from apps.incidents.models import Incident
from apps.incidents.reminding import request_review_reminders
from apps.incidents.selectors import poster_with
from apps.projects.access import Actor
from apps.projects.checks import check_text, only_known, tidy
from apps.workplaces.access import access_to_workplace
from apps.workplaces.editing import WorkplaceEdit, editing_workplace
from apps.workplaces.models import Workplace

FIELDS = ("text", "department", "happened_on", "happened_at", "reporter_name")


class TooMany(Conflict):
    status = 429
    code = "too_many"


def record_incident(
    user: Actor, workplace_id: int, /, *, photo: bytes | None = None, key: str = "", **values: Any
) -> Incident:
    """For any of the workplace's people. The same `key` and text give back the first report."""
    incident = _draft(access_to_workplace(user, workplace_id).workplace, key, values)
    image = prepare_photo(photo) if photo else None
    with editing_workplace(user, workplace_id, manage=False) as edit:
        return _save(edit, _first_sent(incident) or incident, image)


def report_by_poster(
    secret: str, /, *, photo: bytes | None = None, key: str = "", **values: Any
) -> Incident:
    """It takes no user and no address, so it can store neither."""
    workplace = poster_with(secret).workplace
    incident = _draft(workplace, key, values)
    incident.from_poster = True
    if photo and not _first_sent(incident):
        _require_room(workplace)  # before the slow part
    image = prepare_photo(photo) if photo else None
    with transaction.atomic():
        list(Workplace.objects.select_for_update(no_key=True).filter(pk=workplace.pk))
        poster_with(secret)  # it may have been withdrawn meanwhile
        if not (first := _first_sent(incident)):
            _require_room(workplace)
        edit = WorkplaceEdit(workplace, None)
        saved = _save(edit, first or incident, image)
        edit.finish()
        return saved


def prepare_photo(data: bytes) -> Image:
    if len(data) > limits.INCIDENT_PHOTO_BYTES:
        raise TooLarge(photo_too_large(), place="photo")
    return prepare_image(data)


def photo_too_large() -> str:
    message = _("A photo can be at most %(size)d MB.")
    return message % {"size": limits.INCIDENT_PHOTO_BYTES // limits.MEGABYTE}


def require_past(day: Any, today: date) -> None:
    # The reporter's day may be ahead of the server's.
    if isinstance(day, date) and day > today + timedelta(days=1):
        raise Invalid(_("This day has not come yet."), place="happened_on")


def _draft(workplace: Workplace, key: str, values: dict[str, Any]) -> Incident:
    only_known(values, FIELDS)
    given = {name: tidy(value) for name, value in values.items() if value is not None}
    incident = Incident(workplace=workplace, **given)
    check_text(key, limits.KEY_LENGTH, place="key")
    if not incident.text:
        raise Invalid(_("Say what happened."), place="text")
    validate(incident, constraints=False)
    require_past(incident.happened_on, timezone.localdate())
    if key:
        # Not the name, which a phone forgets on a reload. A repeat neither adds nor removes one.
        sent = ascii((key, sorted((given | {"reporter_name": ""}).items())))
        incident.digest = salted_hmac("incident", sent, algorithm="sha256").hexdigest()
    return incident


def _first_sent(incident: Incident) -> Incident | None:
    same = Incident.objects.filter(workplace=incident.workplace, digest=incident.digest)
    return same.first() if incident.digest else None


def _require_room(workplace: Workplace) -> None:
    """By workplace, since its workers share one address. A dismissed report makes room."""
    sent = Incident.objects.filter(workplace=workplace, from_poster=True, dismissed_at=None)
    caps = ((1, limits.POSTER_REPORTS_AN_HOUR), (24, limits.POSTER_REPORTS_A_DAY))
    for hours, cap in caps:
        if sent.filter(reported_at__gt=timezone.now() - timedelta(hours=hours)).count() >= cap:
            raise TooMany(
                _(
                    "Too many reports have come from this workplace, so yours was not sent. "
                    "Send it again later. If anyone is in danger, tell your supervisor now."
                )
            )


def _save(edit: WorkplaceEdit, incident: Incident, image: Image | None) -> Incident:
    if incident.pk is None:
        edit.create(incident, constraints=False)
        request_review_reminders()
    if image and not incident.photo_id:
        store_images(image)
        incident.photo_id = image.sha256
        incident.save(update_fields=["photo"])
    return incident
