import pytest

from apps.projects.identities import fix_identities, identities


@pytest.mark.parametrize("is_in_the_way", [False, True])
def test_approval_stores_the_identities_that_its_revision_froze(team, is_in_the_way):
    first, second, *_others = team.failure_modes
    rows = team.project.failure_modes
    rows.filter(pk=first.pk).update(identity=f"1:{second.ref}" if is_in_the_way else "7:x")
    frozen = identities(team.project)
    fix_identities(team.project)
    assert dict(rows.values_list("pk", "identity")) == frozen
    assert frozen[second.pk] == f"1:{second.ref}" + "+" * is_in_the_way
