import unicodedata
from typing import Any

from django.db import migrations

BATCH = 2000


def search_key(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    folded = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(folded.split())[:200]


def fill_search_names(apps: Any, schema_editor: Any) -> None:
    rows = apps.get_model("projects", "FailureMode")._base_manager.order_by("pk")
    statement = "UPDATE projects_failuremode SET search_name = %s WHERE id = %s"
    last = 0
    while batch := list(rows.filter(pk__gt=last).values_list("pk", "name")[:BATCH]):
        with schema_editor.connection.cursor() as cursor:
            cursor.executemany(statement, [(search_key(name), pk) for pk, name in batch])
        last = batch[-1][0]


class Migration(migrations.Migration):
    dependencies = [("projects", "0012_sources_and_search_names")]

    operations = [migrations.RunPython(fill_search_names, migrations.RunPython.noop)]
