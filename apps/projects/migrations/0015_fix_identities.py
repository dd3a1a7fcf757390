from typing import Any

from django.db import migrations


def fix_identities(apps: Any, schema_editor: Any) -> None:
    """Rows are known by the number that they had in the newest approved revision."""
    revisions = apps.get_model("projects", "Revision")._base_manager.exclude(approved_at=None)
    rows = apps.get_model("projects", "FailureMode")._base_manager
    changes = apps.get_model("core", "Change")._base_manager.filter(subject="projects.failuremode")
    newest = dict(revisions.order_by("number").values_list("project", "approved_at"))
    for project, approved_at in newest.items():
        since = changes.filter(project_id=project, at__gt=approved_at).order_by("-pk")
        younger = set(since.filter(verb="create").values_list("subject_id", flat=True))
        edits = since.filter(verb="update").values_list("subject_id", "before")
        earlier = {pk: before["ref"] for pk, before in edits if "ref" in before}
        kept = rows.filter(project=project).exclude(deleted_at__lte=approved_at)
        owners: dict[str, Any] = {}
        for pk, ref in sorted(kept.values_list("pk", "ref")):
            owners.setdefault(f"1:{ref if pk in younger else earlier.get(pk, ref)}", pk)
        with schema_editor.connection.cursor() as cursor:
            statement = "UPDATE projects_failuremode SET identity = %s WHERE id = %s"
            cursor.executemany(statement, list(owners.items()))


class Migration(migrations.Migration):
    dependencies = [("core", "0001_initial"), ("projects", "0014_row_identities")]

    operations = [migrations.RunPython(fix_identities, migrations.RunPython.noop)]
