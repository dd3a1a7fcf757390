"""The Word file itself: its paper, styles, header and footer, and putting things into it."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from io import BytesIO
from itertools import count
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import docx
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.oxml.shape import CT_Inline
from docx.parts.image import ImagePart
from docx.shared import Mm, Pt, RGBColor

from apps.reports.palette import ACCENT, FILLS, INK, MUTED, TONES
from apps.reports.pictures import Jpeg
from apps.reports.word.markup import NAMESPACE, ROWS, lines_of

_MARGIN = 32
_FONT = "Arial"  # every word processor has it, or one of the same widths
_LOCALES = {"en": "en-GB", "tr": "tr-TR"}
_LONGEST_PROPERTY = 255
_STYLES = {  # size, colour, and the space before and after
    "Normal": (9, INK, 0, 4),
    "Title": (24, INK, 0, 10),
    "Subtitle": (12, ACCENT, 6, 4),
    "Heading 1": (16, ACCENT, 18, 6),
    "Heading 2": (10.5, INK, 12, 4),
    "Header": (7.5, MUTED, 0, 0),
    "Footer": (7.5, MUTED, 0, 0),
}


class WordDocument:
    def __init__(self, title: str, status: str, day: date) -> None:
        self.file: Any = docx.Document()
        self.section = section = self.file.sections[0]
        section.orientation = WD_ORIENT.LANDSCAPE
        section.page_width, section.page_height = Mm(297), Mm(210)
        section.left_margin = section.right_margin = Pt(_MARGIN)
        section.top_margin = section.bottom_margin = Pt(50)
        section.header_distance = section.footer_distance = Pt(24)
        self.room = section.page_width.pt - 2 * _MARGIN
        self._cell_styles: dict[tuple[str, float, bool], str] = {}
        self._rows: list[list[bytes]] = []
        self._picture_numbers = count(1)
        title = " ".join(lines_of(title))
        self._set_styles()
        self._set_properties(title, status, day)
        self._dress_pages(title, status)

    def text(self, text: str, style: str = "Normal") -> Any:
        return self.file.add_paragraph("\n".join(lines_of(text)), style)

    def table(self, frame: str, rows: Iterable[str]) -> None:
        """The rows stay text until the file is written: a tree takes ten times the memory."""
        self.file.element.body.sectPr.addprevious(parse_xml(frame))
        self._rows.append([row.encode() for row in rows])
        self.text("", self.style_name("plain", 2, False))  # or Word joins it to the next table

    def style_name(self, tone: str, size: float, centred: bool) -> str:
        """Also its id. It is added when first asked for."""
        if (key := (tone, size, centred)) not in self._cell_styles:
            name = f"Cell{tone.title().replace(' ', '').replace('_', '')}{round(size * 10)}"
            name += "Centred" if centred else ""
            style = self.file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.base_style = self.file.styles["Normal"]
            colour, style.font.bold = TONES[tone]
            if tone in FILLS:
                fill = f'<w:shd {NAMESPACE} w:val="clear" w:fill="{FILLS[tone][1:]}"/>'
                style.element.get_or_add_pPr().append(parse_xml(fill))
            _set_style(style, size, colour, 0, 0)
            style.paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER if centred else None
            self._cell_styles[key] = name
        return self._cell_styles[key]

    def drawing(self, jpeg: Jpeg, width: float, height: float, description: str) -> str:
        """A run. python-docx's own way hashes every earlier picture again for each new one."""
        number = next(self._picture_numbers)
        name, link = f"picture{number}.jpg", f"picture{number}"
        part = ImagePart(PackURI(f"/word/media/{name}"), CONTENT_TYPE.JPEG, jpeg.content)
        self.file.part.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, part, link)
        inline = CT_Inline.new_pic_inline(number, link, name, *map(Pt, jpeg.fitted(width, height)))
        inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        inline.docPr.set("descr", " ".join(lines_of(description)))
        return f"<w:r {NAMESPACE}><w:drawing>{inline.xml}</w:drawing></w:r>"

    def to_bytes(self) -> bytes:
        without_rows, output = BytesIO(), BytesIO()
        self.file.save(without_rows)
        with ZipFile(without_rows) as source, ZipFile(output, "w", ZIP_DEFLATED) as target:
            for name in source.namelist():
                with target.open(name, "w") as part:
                    content, is_body = source.read(name), name == self.file.part.partname.membername
                    part.writelines(self._with_rows(content) if is_body else [content])
        return output.getvalue()

    def _with_rows(self, body: bytes) -> Iterator[bytes]:
        for before, rows in zip(body.split(ROWS.encode()), [*self._rows, []], strict=True):
            yield before
            yield from rows

    def _set_styles(self) -> None:
        styles = self.file.styles
        for fonts in styles.element.xpath(".//w:rFonts"):
            fonts.attrib.clear()  # the theme's would win over a name
            fonts.attrib.update({qn(f"w:{script}"): _FONT for script in ("ascii", "hAnsi", "cs")})
        for name, look in _STYLES.items():
            _set_style(styles[name], *look)
        styles["Title"].font.bold, styles["Subtitle"].font.italic = True, False
        for name in ("Header", "Footer"):
            stops = styles[name].paragraph_format.tab_stops
            stops.clear_all()
            stops.add_tab_stop(Pt(self.room), WD_TAB_ALIGNMENT.RIGHT)

    def _set_properties(self, title: str, status: str, day: date) -> None:
        properties, language = self.file.core_properties, (get_language() or "en")[:2]
        properties.title, properties.subject = title[:_LONGEST_PROPERTY], status
        properties.author = properties.comments = ""
        properties.created = properties.modified = datetime.combine(day, time())
        properties.language = _LOCALES.get(language, language)
        for setting in self.file.styles.element.xpath("w:docDefaults//w:lang"):
            setting.set(qn("w:val"), properties.language)

    def _dress_pages(self, title: str, status: str) -> None:
        self.section.header.paragraphs[0].text = title
        footer = self.section.footer.paragraphs[0]
        footer.text = " · ".join([status, _("Editable copy")]) + "\t"
        numbering = _("Page %(page)s of %(pages)s") % {"page": "|PAGE|", "pages": "|NUMPAGES|"}
        for index, piece in enumerate(numbering.split("|")):
            if index % 2:
                field = f'<w:fldSimple {NAMESPACE} w:instr="{piece}"><w:r><w:t>1</w:t></w:r>'
                footer._p.append(parse_xml(f"{field}</w:fldSimple>"))
            else:
                footer.add_run(piece)


def _set_style(style: Any, size: float, colour: str, before: float, after: float) -> None:
    style.font.size, style.font.color.rgb = Pt(size), RGBColor.from_string(colour[1:].upper())
    spacing = style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
