"""A site whose users write only in Cyrillic, so that every Latin word on a page is ours."""

import re
from collections import deque
from dataclasses import dataclass
from datetime import timedelta
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urljoin, urlsplit

from django.urls import resolve
from django.utils import timezone

from apps.accounts.models import User
from apps.actions import services as actions
from apps.approvals import services as approvals
from apps.core import jobs
from apps.exchange.services import import_study
from apps.library import knowledge
from apps.library import services as library
from apps.library.models import ActionCriterion, Hazard
from apps.projects.models import ControlLine, Element, FailureMode, Function, Project
from apps.projects.services import projects
from apps.rating.services import open_round, reveal
from apps.sensitivity.models import Analysis
from apps.sensitivity.services import start_analysis
from tests import factories
from tests.full_study import full_study

TEXT = "Ж"
USERS_TEXTS = {
    *("name", "source", "site", "workplace", "address", "employer", "departments", "label"),
    *("question", "title", "certificate_number", "item", "effect", "cause", "controls"),
    *("exposed", "notes", "note", "text", "precaution", "drop_reason", "owner_name", "caption"),
    *("author_name", "accepted_by", "reason", "descriptions", "answers"),
    *(set(FailureMode.TEXT_FIELDS) - {"ref"}),
    *(name for node in (Element, Function, ControlLine) for name in node.FIELDS if name != "kind"),
    *("company", "subject", "customer", "programme", "fmea_number", "responsible", "meaning"),
    "departments_left_out",
}
READ_ALOUD = ("alt", "aria-label", "placeholder", "title", "label")


@dataclass
class Site:
    user: User
    """An administrator, who facilitates, rates and approves every project."""
    projects: dict[str, Project]


def make_site():
    user = factories.make_user("1", name=TEXT, email="1@1.1", is_staff=True, is_superuser=True)
    yarn_mill = factories.case("yarn-mill")
    yarn_mill["failure_modes"] = yarn_mill["failure_modes"][:12]
    studies = {"full": full_study(), "mill": yarn_mill, "blind": factories.case("assembly-line")}
    studies["full"]["record"]["activity_code"] = "2562"  # its point would pass for a decimal one
    made = {key: import_study(user, _in_cyrillic(study)) for key, study in studies.items()}
    full, mill, blind = (project.pk for project in made.values())

    for project in made.values():
        project.members.update(approver=False)
        project.members.filter(user=user).update(approver=True, rates=True)
    overdue = timezone.localdate() - timedelta(days=3)
    plan = {"text": TEXT, "owner": made["mill"].members.get(user=user).pk, "due_on": overdue}
    actions.add_action(user, mill, made["mill"].failure_modes.first().pk, **plan)
    projects.update_project(user, mill, zeta=0.45)
    open_round(user, mill)
    reveal(user, mill)
    open_round(user, blind)
    jobs.run_pending()
    for kind in Analysis.Kind.values:
        start_analysis(user, mill, kind, {"draws": 20} if kind == "simulation" else {})
    approvals.approve(user, full)
    approvals.reopen(user, full, reason="accident", note=TEXT)
    jobs.run_pending()

    knowledge.start(user)
    hazard, criterion = Hazard.objects.first(), ActionCriterion.objects.first()
    hazard.controls, criterion.in_use = TEXT, False
    for entry in (hazard, criterion):
        library.save_entry(user, entry)
    return Site(user, made)


def _in_cyrillic(value, is_text=False):
    if isinstance(value, dict):
        return {k: _in_cyrillic(each, is_text or k in USERS_TEXTS) for k, each in value.items()}
    if isinstance(value, list):
        return [_in_cyrillic(each, is_text) for each in value]
    if is_text and isinstance(value, str):
        return re.sub(r"[^\W\d]", lambda letter: chr(0x430 + ord(letter[0]) % 32), value)
    return value


class Page(HTMLParser):
    """What a page says, and its elements as (tag, attributes)."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.elements, self._is_code = [], [], False
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attributes = {name: value or "" for name, value in attrs}
        self.elements.append((tag, attributes))
        self._is_code = tag in ("script", "code", "kbd") or (tag != "html" and "lang" in attributes)
        self.texts += [
            value
            for name, value in attributes.items()
            if name in READ_ALOUD or re.fullmatch("data-(label|confirm|.*-text)", name)
        ]

    def handle_endtag(self, tag):
        self._is_code = False

    def handle_data(self, data):
        if not self._is_code:
            self.texts.append(data)

    def links(self):
        return [a["href"] for tag, a in self.elements if tag == "a" and "href" in a]


def crawl(client, starts, skip):
    """By address, one page of each kind that links lead to, for each project."""
    pages, seen, waiting = {}, set(), deque(starts)
    while waiting:
        url = waiting.popleft()
        if re.search(skip, url) or (kind := _kind(url)) is None or kind in seen:
            continue
        seen.add(kind)
        response = client.get(url)
        if response.status_code == 302:
            waiting.append(urljoin(url, response.url))
        elif response["Content-Type"].startswith("text/html"):
            pages[url] = Page(response.content.decode())
            waiting += [urljoin(url, link).partition("#")[0] for link in pages[url].links()]
    return pages


def _kind(url):
    parts = urlsplit(url)
    if parts.netloc:
        return None
    match = resolve(parts.path)
    distinct = ("project_id", "analysis_id", "kind", "topic")
    asked = {name for name, _value in parse_qsl(parts.query)} & {"pair", "view"}
    return match.view_name, *asked, *(match.kwargs.get(name) for name in distinct)
