"""Whole projects as study files, and their results."""

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.api.formats import StudyFileParser
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from apps.exchange.writing import to_bytes
from apps.results.selectors import get_result


class StudyImport(APIView):
    parser_classes = [StudyFileParser]

    @extend_schema(request={"application/json": dict}, responses={201: dict})
    def post(self, request: Request) -> Response:
        study = parse_study(request.data or b"")
        project = import_study(request.user, study)
        return Response({"id": project.pk, "warnings": study.warnings}, status=201)


class StudyExport(APIView):
    @extend_schema(responses=dict)
    def get(self, request: Request, project_id: int) -> HttpResponse:
        study = export_study(request.user, project_id)
        return HttpResponse(to_bytes(study), content_type="application/json")


class Results(APIView):
    @extend_schema(responses=dict)
    def get(self, request: Request, project_id: int) -> Response:
        return Response(get_result(request.user, project_id))
