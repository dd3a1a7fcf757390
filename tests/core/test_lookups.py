from apps.core.lookups import compiled_once
from apps.projects.models import FailureMode
from tests import factories


def test_a_compiled_lookup_finds_what_the_query_finds(team):
    builds = []

    def named(project_id, ids):
        builds.append(project_id)
        return FailureMode.objects.filter(pk__in=ids, project=project_id).exclude(name="Hazard 3")

    lookup, other = compiled_once(named), factories.make_team()
    own, pk = team.failure_modes, team.project.pk
    assert [lookup(pk, [mode.pk]) for mode in own] == [[own[0]], [own[1]], []]
    assert lookup(other.project.pk, [own[0].pk]) == []
    assert len(builds) == 1
    assert lookup(pk, [mode.pk for mode in own]) == own[:2]
    assert lookup(pk, []) == []
