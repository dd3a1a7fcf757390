"""Reading a page the way a person would: by its tables and its text."""

import re
from html import unescape

from django.urls import reverse
from django.utils.html import strip_tags


def url(team, name="ranking", *args):
    return reverse(f"results:{name}", args=[team.project.pk, *args])


def text_of(markup):
    return " ".join(unescape(strip_tags(markup)).split())


def tables(markup):
    """[(title, rows of cell texts)] for each table of working, the header row first."""
    found = re.findall(r'class="working">\s*<h3>(.*?)</h3>(.*?)</table>', markup, re.DOTALL)
    return [
        (
            text_of(title),
            [
                [text_of(cell) for cell in re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row)]
                for row in re.findall(r"<tr>(.*?)</tr>", table, re.DOTALL)
            ],
        )
        for title, table in found
    ]


def numbers(cells):
    return [float(number) for cell in cells for number in re.findall(r"-?\d+\.?\d*", cell)]
