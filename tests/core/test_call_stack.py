from concurrent.futures import ThreadPoolExecutor

import pytest

from apps.core.call_stack import with_stack_room

resource = pytest.importorskip("resource")


def call_at_every_depth(depth, *, turns):
    for _turn in range(turns):
        call_at_every_depth(0, turns=0)
    return depth and 1 + call_at_every_depth(depth - 1, turns=turns)


def test_deep_calls_ask_the_system_for_no_memory_turn_after_turn():
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    with ThreadPoolExecutor(1) as new_thread:
        reached = new_thread.submit(with_stack_room(call_at_every_depth), 600, turns=1000).result()
    assert reached == 600
    # Without the room, each of several chunks' ends costs a page fault on each turn.
    assert resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before < 1000
