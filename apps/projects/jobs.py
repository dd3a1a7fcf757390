import re
from datetime import timedelta
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import QuerySet

from apps.core import jobs
from apps.core.models import Image
from apps.projects.models import Revision


@jobs.periodic("forget_photos", every=timedelta(days=1))
def forget_photos(run: jobs.Run) -> None:
    """Erase the photos and logos that nothing shows, and that no approved revision holds."""
    unshown = Image.objects.only("pk")
    for model in apps.get_models():
        for field in model._meta.concrete_fields:
            if field.related_model is Image:
                showing = model._base_manager.exclude(**{field.name: None})
                unshown = unshown.exclude(pk__in=showing.values(field.name))
    erase_unless_frozen(unshown)


def erase_unless_frozen(unshown: QuerySet[Any]) -> None:
    """Files that are named by their SHA-256. Those that an approved revision holds stay."""
    names = set(unshown.values_list("pk", flat=True))
    if not names:
        return
    for study in Revision.objects.values_list("frozen_study", flat=True).iterator(1):
        names -= set(re.findall(r'"sha256": ?"(\w{64})"', study))
    for name in names:
        with transaction.atomic():
            unshown.filter(pk=name).delete()  # unless it has been added again meanwhile
