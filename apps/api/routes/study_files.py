from django.http import HttpResponse

from apps.accounts.models import User
from apps.api.documents import ResultSerializer, StudyFileSerializer
from apps.api.endpoints import PROJECT, route
from apps.api.operations import Body, operation
from apps.api.serializers import Id, Reply, texts
from apps.core.web import download
from apps.exchange import scoring, selectors, services
from apps.exchange.studyfile.parser import parse_study
from apps.results.schema import StudyResult


class ImportedStudySerializer(Reply):
    id = Id(help_text="The new project.")
    warnings = texts(help_text="What was passed over in the file, each with its place.")


@operation(body=Body.STUDY_FILE, reply=ImportedStudySerializer, status=201)
def import_study(user: User, body: bytes) -> dict[str, object]:
    """Make a project from a study file.

    All of it or nothing. You become the project's facilitator.
    """
    study = parse_study(body)
    return {"id": services.import_study(user, study).pk, "warnings": study.warnings}


@operation(reply=StudyFileSerializer)
def export_study(user: User, project_id: int) -> HttpResponse:
    """Export a project as a study file.

    For facilitators. 409 while rating is blind, or if the file could not be imported again.
    """
    return download(*selectors.export_file(user, project_id), "application/json")


@operation(body=Body.STUDY_FILE, reply=ResultSerializer, stores_nothing=True)
def score_study(user: User, body: bytes) -> StudyResult:
    """Score a study file without storing it."""
    study = parse_study(body)
    result = scoring.score_study(study)
    result["warnings"] = [*study.warnings, *result["warnings"]]
    return result


urlpatterns = [
    route("projects/import/", "import", post=import_study),
    route(f"{PROJECT}export/", "export", get=export_study),
    route("score/", "score", post=score_study),
]
