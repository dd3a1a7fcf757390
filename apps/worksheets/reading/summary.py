"""How a worksheet was read, in sentences."""

from django.utils.translation import gettext as _

from apps.worksheets.reading.columns import role_label
from apps.worksheets.reading.notes import Kind, excerpt
from apps.worksheets.reading.reader import Reading


def describe(reading: Reading) -> list[str]:
    workbook, layout = reading.workbook, reading.layout
    if workbook.format == "csv":
        source = _("Read as text in %(encoding)s, separated by %(delimiter)s.") % {
            "encoding": workbook.encoding,
            "delimiter": repr(workbook.delimiter),
        }
    else:
        source = _("Read sheet “%(sheet)s” as %(format)s.") % {
            "sheet": "”, “".join(reading.sheets_read),
            "format": workbook.format,
        }
    lines = [source]
    if others := reading.other_sheets:
        lines.append(_("Other sheets: %(names)s.") % {"names": ", ".join(others)})
    lines.append(_("Header rows: %(rows)s.") % {"rows": layout.header_rows})
    for column in layout.columns:
        if column.sample or column.role != "ignore":
            role = role_label(column.choice, reading.model)
            lines.append(f"  {column.letter:>2}  {excerpt(column.heading.text, 40):<40}  {role}")
    lines.append(
        _("Failure modes: %(count)s, of which rated: %(rated)s. Scale: %(scale)s.")
        % {"count": len(reading.rows), "rated": reading.rated_count, "scale": reading.scale.name}
    )
    lines.append(
        _("Risk model: %(name)s (%(key)s).")
        % {"name": reading.model.name, "key": reading.model.key}
    )
    for kind, sentence in (
        (Kind.INFO, _("Note: %(text)s")),
        (Kind.SKIPPED, _("Skipped: %(text)s")),
        (Kind.DOUBT, _("Warning: %(text)s")),
    ):
        lines += [sentence % {"text": note} for note in reading.notes.of(kind)]
    return lines
