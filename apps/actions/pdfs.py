"""Taking in a PDF and handing it out. Its frame is checked; what is inside is never interpreted."""

import hashlib
import re

from django.http import HttpResponse
from django.utils.translation import gettext as _

from apps.actions.models import ActionDocument, Pdf
from apps.core import limits
from apps.core.errors import Invalid, TooLarge
from apps.core.web import download

_HEADER = re.compile(rb"%PDF-[12]\.\d")
_ROOT = re.compile(rb"/Root\s+\d+\s+\d+\s+R")  # readable even if all else is packed or encrypted
_TRAILER = re.compile(rb"startxref\s+(\d{1,20})\s+%%EOF")
_TAIL_BYTES = 4096  # some scanners pad the end


def prepare_pdf(data: bytes, *, place: str = "document") -> Pdf:
    """Unsaved."""
    if len(data) > limits.PDF_BYTES:
        message = _("A PDF can be at most %(size)d MB.")
        raise TooLarge(message % {"size": limits.PDF_BYTES // limits.MEGABYTE}, place=place)
    if not _is_whole(data):
        raise Invalid(_("This is not a PDF, or it is damaged."), place=place)
    return Pdf(hashlib.sha256(data).hexdigest(), data)


def _is_whole(data: bytes) -> bool:
    """No stricter than readers are: they mend the offsets that many scanners get slightly wrong."""
    offsets = _TRAILER.findall(data[-_TAIL_BYTES:])
    has_body = b"endobj" in data and _ROOT.search(data)
    return bool(_HEADER.match(data) and has_body and offsets and int(offsets[-1]) < len(data))


def store_pdfs(*pdfs: Pdf) -> None:
    Pdf.objects.bulk_create(pdfs, ignore_conflicts=True, batch_size=1)


def file_name(given: str) -> str:
    """Without folders or hidden characters, and ending in .pdf whatever it was called."""
    last = re.split(r"[/\\]", given)[-1]
    stem = re.sub(r"\.pdf$", "", "".join(filter(str.isprintable, last)), flags=re.IGNORECASE)
    return f"{stem.strip(' .')[: limits.NAME_LENGTH - len('.pdf')] or 'evidence'}.pdf"


def as_download(document: ActionDocument) -> HttpResponse:
    """Never shown in the page: a PDF can hold scripts."""
    response = download(bytes(document.pdf.content), file_name(document.name), "application/pdf")
    response["X-Content-Type-Options"] = "nosniff"
    response["Cache-Control"] = "private, no-store"
    return response
