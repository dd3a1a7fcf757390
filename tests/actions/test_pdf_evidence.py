import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.actions import services
from apps.actions.models import ActionDocument, Pdf
from apps.actions.pdfs import file_name
from apps.core import limits
from apps.core.errors import Conflict, Invalid, TooLarge
from apps.core.jobs import enqueue
from tests import factories
from tests.actions.tools import add, pdf_bytes
from tests.full_study import full_project

PDF = pdf_bytes()


def test_a_pdf_is_known_by_its_content_and_only_downloaded(team, client_of):
    action, client = add(team), client_of(team.member)
    client.post(action.get_absolute_url(), {"document": SimpleUploadedFile('Ölçüm "1".html', PDF)})
    document = action.documents.get()
    url = reverse("actions:document", args=[team.project.pk, action.pk, document.pk])
    reply = client_of(team.viewer).get(url)
    assert (reply.content, reply["Content-Type"]) == (PDF, "application/pdf")
    assert reply["Content-Disposition"].startswith("attachment;")
    assert reply["Content-Disposition"].endswith(".html.pdf")
    assert reply["X-Content-Type-Options"] == "nosniff"
    assert client_of(team.outsider).get(url).status_code == 404
    with pytest.raises(Conflict, match="PDF"):
        services.delete_action(team.facilitator, team.project.pk, action.pk)


@pytest.mark.parametrize(
    "data",
    [
        b"<html>" + PDF,
        PDF[:-40],
        PDF[:200] + PDF[-400:],
        b"%PDF-1.7 and no more",
        b"%PDF-1.7 <html>endobj</html> startxref 0 %%EOF",
    ],
    ids=["html first", "no end", "no middle", "only a header", "no document"],
)
def test_what_is_no_pdf_saves_nothing(team, client_of, data):
    action = add(team)
    sent = {"document": SimpleUploadedFile("report.pdf", data), "status": "done"}
    assert "This is not a PDF" in client_of(team.member).post(action.get_absolute_url(), sent).text
    action.refresh_from_db()
    assert (action.status, Pdf.objects.count()) == ("open", 0)


def test_size_and_number_are_limited(team, monkeypatch):
    ids = team.member, team.project.pk, add(team).pk
    monkeypatch.setattr(limits, "PDFS_PER_ACTION", 1)
    assert services.add_document(*ids, PDF) == services.add_document(*ids, PDF)
    with pytest.raises(Invalid, match="At most 1"):
        services.add_document(*ids, pdf_bytes("Another"))
    with pytest.raises(TooLarge, match="10 MB"):
        services.add_document(*ids, PDF.ljust(limits.PDF_BYTES + 1))


def test_names_are_made_safe():
    given = ["..\\..\\a\r\n.PDF", "", "x\u202efdp.exe"]
    assert list(map(file_name, given)) == ["a.pdf", "evidence.pdf", "xfdp.exe.pdf"]


def test_a_pdf_is_erased_unless_an_action_or_a_revision_holds_it(team, run_jobs):
    full_project(factories.make_user())
    frozen = ActionDocument.objects.get()
    frozen.delete()
    ids = team.member, team.project.pk, add(team).pk
    kept, removed = (services.add_document(*ids, pdf_bytes(text)) for text in "ab")
    services.remove_document(*ids, removed.pk)
    enqueue("forget_pdfs")
    run_jobs()
    assert set(Pdf.objects.values_list("pk", flat=True)) == {frozen.pdf_id, kept.pdf_id}
