"""A project's tabs, and the pages inside each, as this reader gets them."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.projects.access import Access
from apps.projects.models import Project


@dataclass(frozen=True)
class Page:
    label: str
    view: str
    paths: tuple[str, ...]
    """How the addresses that belong to it start, after the project's own."""
    is_offered: bool = True


@dataclass(frozen=True)
class Tab:
    """It leads to the first of its pages that is offered."""

    pages: list[Page]
    label: str = ""
    """That page's own, unless given."""


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    is_current: bool


@dataclass(frozen=True)
class Navigation:
    tabs: list[Link]
    pages: list[Link]
    """Those of the current tab, where there is a choice."""


def navigation(access: Access, path: str) -> Navigation:
    project = access.project
    inside = path.removeprefix(project.get_absolute_url())
    structure = _structure(project, inside)
    tabs = (_guest_tabs if access.user.is_guest else _tabs)(access, structure)
    current = _page_at(tabs, inside)

    def link(page: Page, is_current: bool, label: str = "") -> Link:
        return Link(label or page.label, reverse(page.view, args=[project.pk]), is_current)

    tab_links, page_links = [], []
    for tab in tabs:
        offered = [page for page in tab.pages if page.is_offered]
        if offered:
            tab_links.append(link(offered[0], current in tab.pages, tab.label))
        if len(offered) > 1 and current in tab.pages:
            page_links = [link(page, page == current) for page in offered]
    return Navigation(tab_links, page_links)


def _page_at(tabs: list[Tab], path: str) -> Page | None:
    """The one with the longest start that fits."""
    fitting = {
        start: page
        for tab in tabs
        for page in tab.pages
        for start in page.paths
        if path.startswith(start)
    }
    return fitting[max(fitting, key=len)] if fitting else None


def _tabs(access: Access, structure: list[Page]) -> list[Tab]:
    project = access.project
    has_team = project.members.count() > 1
    has_methods = project.worded_model.rules.has_other_rankings
    session = [_rate(access.can_rate or access.can_facilitate), _discussion(has_team)]
    if project.stage in (Project.Stage.DISCUSSION, Project.Stage.CLOSED):
        session.reverse()
    return [
        Tab(
            [
                _overview(),
                Page(_("Team"), "projects:team", ("team/",), has_team),
                Page(_("History"), "approvals:history", ("history/",)),
                Page(
                    _("Settings"),
                    "projects:settings",
                    ("settings/", "copy/"),
                    access.can_facilitate,
                ),
            ]
        ),
        Tab([_worksheet(), *structure]),
        Tab(session),
        Tab(
            [
                Page(_("Ranking"), "results:ranking", ("results/",)),
                Page(_("Other methods"), "results:comparison", ("methods/",), has_methods),
                Page(_("Sensitivity"), "sensitivity:index", ("sensitivity/",)),
            ],
            _("Results"),
        ),
        Tab([_action_plan()]),
        Tab([Page(_("Print"), "reports:index", ("reports/",)), _record()], _("Report")),
    ]


def _guest_tabs(access: Access, structure: list[Page]) -> list[Tab]:
    """Someone who joined by a link is on a phone, and gets only what this stage asks of them."""
    project = access.project
    may_rate = access.can_rate and (project.is_blind or project.stage == Project.Stage.SETUP)
    is_discussed = project.is_under_discussion
    has_results = is_discussed or project.is_closed
    return [
        Tab([_overview()]),
        Tab([_discussion(is_discussed), _rate(may_rate)]),
        Tab([Page(_("Results"), "results:ranking", ("results/",), has_results)]),
        Tab([_action_plan(has_results)]),
        Tab([_worksheet(not project.is_closed), *structure]),
        Tab([_record(bool(access.member and access.member.approver))]),
    ]


def _overview() -> Page:
    return Page(_("Overview"), "workspace:project", ("",))


def _worksheet(is_offered: bool = True) -> Page:
    # The preview of an import lies outside the project's address, so its path keeps its slash.
    return Page(_("Worksheet"), "projects:worksheet", ("worksheet", "/"), is_offered)


def _structure(project: Project, path: str) -> list[Page]:
    """They show only inside the worksheet's tab, so no other page pays for the query."""
    is_here = path.startswith("structure/")
    is_structured = (is_here or path.startswith("worksheet")) and project.is_structured
    has_plan = is_structured and project.kind == Project.Kind.PROCESS
    return [
        Page(_("Outline"), "structure:outline", ("structure/",), is_structured or is_here),
        Page(_("Gaps"), "structure:gaps", ("structure/gaps/",), is_structured),
        Page(
            _("Control plan"),
            "structure:control_plan",
            ("structure/control-plan/", "structure/control_line/"),
            has_plan,
        ),
    ]


def _rate(is_offered: bool) -> Page:
    return Page(_("Rate"), "rating:rate", ("rate/",), is_offered)


def _discussion(is_offered: bool) -> Page:
    return Page(_("Discussion"), "discussion:reveal", ("discussion/",), is_offered)


def _action_plan(is_offered: bool = True) -> Page:
    return Page(_("Action plan"), "actions:action_plan", ("actions/", "rate/after/"), is_offered)


def _record(is_offered: bool = True) -> Page:
    return Page(_("Record"), "approvals:record", ("record/",), is_offered)
