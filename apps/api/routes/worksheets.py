from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.serializers import Id, Query, Reply, Upload
from apps.core import limits
from apps.core.errors import Invalid
from apps.core.web import download
from apps.exchange.studyfile.decoding import decode
from apps.library.risk_models.registry import WORDED_MODELS
from apps.worksheets import selectors, services
from apps.worksheets.merging.plan import parse_settlement
from apps.worksheets.reading.choices import Choices, parse_choices
from apps.worksheets.reading.columns import ROLES, SCORE_ROLES
from apps.worksheets.reading.notes import Kind
from apps.worksheets.writing.files import FORMATS

MEDIA_TYPES = tuple(media_type.partition(";")[0] for _write, media_type in FORMATS.values())


class WorksheetSerializer(Upload):
    choices = serializers.CharField(
        default="{}",
        max_length=limits.MEGABYTE,
        help_text=(
            f"A JSON object that overrides guesses: {', '.join(Choices.model_fields)}. "
            f"docs/api.md describes them. A column's role is one of: {', '.join(ROLES)}, "
            f"or {SCORE_ROLES[0]} to {SCORE_ROLES[-1]} for the action criteria."
        ),
    )

    def validate_choices(self, text: str) -> Choices:
        try:
            given = decode(text.encode())
            if not isinstance(given, dict):
                raise Invalid(_("This must be a JSON object."))
            return parse_choices(given)
        except Invalid as refusal:
            raise serializers.ValidationError(str(refusal)) from refusal


class NewWorksheetSerializer(WorksheetSerializer):
    name = serializers.CharField(
        default="",
        allow_blank=True,
        max_length=limits.NAME_LENGTH,
        help_text="By default the file's.",
    )


class WorksheetMergePreviewSerializer(WorksheetSerializer):
    settle = serializers.CharField(
        default="{}",
        max_length=limits.MEGABYTE,
        help_text=(
            'A JSON object with "file" or "project" under the id of each clash, or under "*" for '
            "all the others."
        ),
    )

    def validate_settle(self, text: str) -> dict[str, str]:
        try:
            return parse_settlement(decode(text.encode()))
        except Invalid as refusal:
            raise serializers.ValidationError(str(refusal)) from refusal


class WorksheetMergeSerializer(WorksheetMergePreviewSerializer):
    fingerprint = serializers.CharField(
        default="", allow_blank=True, help_text="From a preview: make exactly its changes or none."
    )


class SheetSerializer(Reply):
    name = serializers.CharField()
    rated_rows = serializers.IntegerField()


class ColumnSerializer(Reply):
    letter = serializers.CharField()
    header = serializers.CharField()
    role = serializers.CharField()
    member = serializers.CharField()


class ReadingNoteSerializer(Reply):
    kind = serializers.ChoiceField([kind.value for kind in Kind])
    code = serializers.CharField()
    text = serializers.CharField()
    cell = serializers.CharField()


class CellDifferenceSerializer(Reply):
    ref = serializers.CharField()
    what = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class WorksheetClashSerializer(Reply):
    id = serializers.CharField(help_text="For `settle`. It changes when either value does.")
    ref = serializers.CharField()
    name = serializers.CharField()
    what = serializers.CharField()
    project = serializers.CharField()
    file = serializers.CharField()
    keep = serializers.CharField(help_text='"file" or "project" once it is settled, else empty.')


class WorksheetChangesSerializer(Reply):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    absent = serializers.IntegerField(help_text="In the project but not in the file. They stay.")
    differences = CellDifferenceSerializer(many=True)
    clashes = WorksheetClashSerializer(
        many=True, help_text="Changed on both sides since the export."
    )
    fingerprint = serializers.CharField()


class PreviewSerializer(Reply):
    can_import = serializers.BooleanField()
    format = serializers.CharField()
    encoding = serializers.CharField()
    sheet = serializers.CharField()
    sheets = SheetSerializer(many=True)
    header_rows = serializers.ListField(child=serializers.IntegerField())
    columns = ColumnSerializer(many=True)
    sheets_read = serializers.ListField(child=serializers.CharField())
    risk_model = serializers.CharField()
    scale = serializers.CharField()
    words = serializers.DictField(
        child=serializers.FloatField(allow_null=True),
        help_text="By factor:word, the number that each rating in words was read as.",
    )
    failure_modes = serializers.IntegerField()
    structure = serializers.DictField(
        child=serializers.IntegerField(),
        help_text="How many elements, functions and so on were found. Empty for a flat list.",
    )
    rated = serializers.IntegerField()
    notes = ReadingNoteSerializer(many=True, help_text="Every problem, doubt and skipped row.")
    changes = WorksheetChangesSerializer(allow_null=True, help_text="For an existing project.")


class ImportedWorksheetSerializer(PreviewSerializer):
    id = Id(help_text="The new project.")


class FormatQuery(Query):
    format = serializers.ChoiceField(list(FORMATS), default="xlsx")


class WorksheetTemplateQuery(FormatQuery):
    risk_model = serializers.ChoiceField(list(WORDED_MODELS), default="hybrid")


class WorksheetExportQuery(FormatQuery):
    content = serializers.ChoiceField(
        ["full", "table"],
        default="full",
        help_text="`table` leaves out the header cells that hold the rest of the project.",
    )


@operation(body=WorksheetSerializer, reply=PreviewSerializer, stores_nothing=True)
def preview_worksheet(user: User, body: dict[str, Any]) -> dict[str, Any]:
    """See how a spreadsheet would be read, without storing it."""
    file = body["file"]
    return selectors.preview_new(user, file.read(), body["choices"], filename=file.name).as_json()


@operation(body=NewWorksheetSerializer, reply=ImportedWorksheetSerializer, status=201)
def import_worksheet(user: User, body: dict[str, Any]) -> dict[str, Any]:
    """Make a project from a spreadsheet.

    Read the `notes` of the reply: they say what was doubtful or left out.
    """
    file = body.pop("file")
    project, preview = services.import_worksheet(user, file.read(), filename=file.name, **body)
    return preview.as_json() | {"id": project.pk}


@operation(query=WorksheetTemplateQuery, files=MEDIA_TYPES)
def get_worksheet_template(user: User, query: dict[str, Any]) -> HttpResponse:
    """Download a blank worksheet."""
    return download(*selectors.blank_template(query["format"], query["risk_model"]))


@operation(body=WorksheetMergePreviewSerializer, reply=PreviewSerializer, stores_nothing=True)
def preview_merge(user: User, project_id: int, body: dict[str, Any]) -> dict[str, Any]:
    """See what a spreadsheet would change in a project, matched by ref."""
    return selectors.preview_merge(user, project_id, body.pop("file").read(), **body).as_json()


@operation(body=WorksheetMergeSerializer, reply=PreviewSerializer)
def merge_worksheet(user: User, project_id: int, body: dict[str, Any]) -> dict[str, Any]:
    """Import a spreadsheet into a project, matched by ref.

    All of it or nothing. It deletes nothing. 409 `clash` while a clash is not settled.
    """
    return services.merge_worksheet(user, project_id, body.pop("file").read(), **body).as_json()


@operation(query=WorksheetExportQuery, files=MEDIA_TYPES)
def export_worksheet(user: User, project_id: int, query: dict[str, Any]) -> HttpResponse:
    """Export a project as a spreadsheet.

    For facilitators. 409 while rating is blind.
    """
    table_only = query["content"] == "table"
    return download(
        *selectors.export_worksheet(user, project_id, query["format"], table_only=table_only)
    )


urlpatterns = [
    route("worksheet/preview/", "preview_worksheet", post=preview_worksheet),
    route("worksheet/import/", "import_worksheet", post=import_worksheet),
    route("worksheet/template/", "worksheet_template", get=get_worksheet_template),
    route(f"{PROJECT}worksheet/preview/", "preview_merge", post=preview_merge),
    route(f"{PROJECT}worksheet/import/", "merge_worksheet", post=merge_worksheet),
    route(f"{PROJECT}worksheet/export/", "export_worksheet", get=export_worksheet),
]
