"""CPython keeps a thread's frames in chunks of 16 KiB, and hands one back as soon as it is empty.

A loop whose calls cross the end of a chunk maps and unmaps memory on every turn. Templates and
queries nest deeply enough to do so all the time, which is dear on a virtual machine.
"""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

# A chunk's size is a power of two, so a frame just over one leaves as much again for its callees.
FRAME_SLOTS = 2**15


def with_stack_room(function: Callable[P, T]) -> Callable[P, T]:
    """For the outermost function of a request, job or command: all that it calls fits one chunk."""

    def in_a_large_frame(*args: P.args, **kwargs: P.kwargs) -> T:
        return function(*args, **kwargs)

    in_a_large_frame.__code__ = in_a_large_frame.__code__.replace(co_stacksize=FRAME_SLOTS)
    return wraps(function)(in_a_large_frame)
