"""The numbers of failure modes. An old printout's number never comes to mean another hazard."""

from collections.abc import Iterable, Iterator
from itertools import count

from apps.projects.models import FailureMode, Project

HIGHEST_NUMBER = 999_999_999


def highest_number(refs: Iterable[str]) -> int:
    numbers = (int(ref) for ref in refs if ref.isdecimal() and len(ref) < 10)
    return max(numbers, default=0)


def highest_number_used(project: Project) -> int:
    """Deleted rows count, also those that stayed behind when the project was copied or imported."""
    return max(highest_number(_refs_of(project)), project.retired_number)


def unused_refs(project: Project, reserved: set[str]) -> Iterator[str]:
    taken = _refs_of(project) | reserved
    candidates = map(str, count(max(highest_number(taken), project.retired_number) + 1))
    return (ref for ref in candidates if ref not in taken)


def _refs_of(project: Project) -> set[str]:
    return set(FailureMode.with_deleted.filter(project=project).values_list("ref", flat=True))
