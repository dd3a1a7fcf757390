"""Which row of one approved revision is which row of another, whatever its number or name is now.

A row is known by the revision that first froze it and the number that it had there: "2:17".
"""

from django.db.models import Value
from django.db.models.functions import Concat

from apps.core import bulk
from apps.projects.models import FailureMode, Project


def usual_identity(ref: str) -> str:
    """That of a row which has kept its number since the first revision. Files leave it out."""
    return f"1:{ref}"


def identities(project: Project) -> dict[int, str]:
    """By id, for each live row. A row that no revision has frozen gets what the next would give."""
    prefix = _next_prefix(project)
    rows = FailureMode.with_deleted.filter(project=project)
    stored = list(rows.values_list("pk", "ref", "identity", "deleted_at"))
    taken, found = {identity for _pk, _ref, identity, _deleted in stored}, {}
    for pk, ref, identity, deleted_at in stored:
        if deleted_at:
            continue
        if not identity:
            identity = prefix + ref
            while identity in taken:
                identity += "+"
            taken.add(identity)
        found[pk] = identity
    return found


def fix_identities(project: Project) -> None:
    """Just before a revision is approved: from now on its rows keep theirs."""
    new, prefix = project.failure_modes.filter(identity=""), _next_prefix(project)
    if FailureMode.with_deleted.filter(project=project, identity__startswith=prefix).exists():
        given = identities(project)  # imported ones may be in the way
        rows = [(given[pk], pk) for pk in new.values_list("pk", flat=True)]
        bulk.update(FailureMode, ["identity"], rows)
    else:  # one statement, since the write lock is held
        new.update(identity=Concat(Value(prefix), "ref"))


def _next_prefix(project: Project) -> str:
    approved = project.revisions.exclude(approved_at=None).values_list("number", flat=True).last()
    return f"{(approved or 0) + 1}:"
