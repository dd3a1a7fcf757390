"""An operation is a plain function. What it declares is both enforced and put in the schema."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from rest_framework.serializers import BaseSerializer, Serializer


class Body(Enum):
    STUDY_FILE = auto()


@dataclass(frozen=True)
class Operation:
    """`run` gets the user and the path's values, and `body` and `query` if it declares them.

    Its name is the operation's id, and the first line of its docstring the summary.
    """

    run: Callable[..., Any]
    body: type[Serializer[Any]] | Body | None
    query: type[Serializer[Any]] | None
    reply: type[BaseSerializer[Any]] | None
    files: tuple[str, ...]
    status: int
    stores_nothing: bool


def operation(
    *,
    body: type[Serializer[Any]] | Body | None = None,
    query: type[Serializer[Any]] | None = None,
    reply: type[BaseSerializer[Any]] | None = None,
    files: tuple[str, ...] = (),
    status: int | None = None,
    stores_nothing: bool = False,
) -> Callable[[Callable[..., Any]], Operation]:
    """A PUT or PATCH declares no `reply`: it answers with what its route's GET then gives.

    `files` lists the media types of an operation that returns a response of its own.
    `stores_nothing` opens a POST to read-only tokens.
    """
    status = status or (200 if reply or files else 204)
    return lambda run: Operation(run, body, query, reply, files, status, stores_nothing)
