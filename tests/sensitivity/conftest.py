import pytest

from apps.sensitivity import jobs, selectors, services


@pytest.fixture
def analyse(run_jobs):
    """Run one analysis to its end as the facilitator, and return the finding."""

    def analyse(people, kind, **settings):
        if kind == "simulation":
            settings.setdefault("draws", 400)
        user, project_id = people.facilitator, people.project.pk
        started = services.start_analysis(user, project_id, kind, settings)
        run_jobs()
        return selectors.get_analysis(user, project_id, started.pk)

    return analyse


@pytest.fixture
def small_chunks(monkeypatch):
    """The yarn mill's simulation then takes a job for each hundred draws."""
    monkeypatch.setattr(jobs, "CHUNK_WORK", 15_000)
