import zlib
from base64 import b64decode
from typing import Any

from django.db import migrations


def unpack(apps: Any, schema_editor: Any) -> None:
    """Earlier releases read only plain text."""
    revisions = apps.get_model("projects", "Revision").objects
    packed = revisions.filter(frozen_result__startswith="zlib:")
    for pk, stored in packed.values_list("pk", "frozen_result"):
        text = zlib.decompress(b64decode(stored.removeprefix("zlib:"))).decode()
        revisions.filter(pk=pk).update(frozen_result=text)


class Migration(migrations.Migration):
    dependencies = [("projects", "0016_report_choice")]

    operations = [migrations.RunPython(migrations.RunPython.noop, unpack)]
