import pytest

from apps.core import bulk
from apps.core.models import Change


@pytest.mark.parametrize(
    ("count", "shared"),
    [(0, "x"), (4_001, "it's 5%s"), (7, "ş" * 150_000)],
    ids=["none", "many", "long"],
)
def test_each_row_gets_its_own_id_however_many_statements_it_takes(db, count, shared):
    rows = [(str(n),) for n in range(count)]
    ids = bulk.insert_for_ids(Change, ["label"], rows, actor_name=shared, before="{}", after="{}")
    stored = Change.objects.order_by("pk").values_list("pk", "label", "actor_name")
    assert list(stored) == [(pk, str(n), shared) for n, pk in enumerate(ids)]
    assert len(ids) == count
