"""Users' text stays text on every route, and every page answers in every state of a project."""

import csv
import re
from html.parser import HTMLParser
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest

from tests.full_study import PDF as UPLOADED_PDF
from tests.reports.reading import text_of
from tests.walks import states
from tests.walks.depth import IS_FULL, in_turn, one_in
from tests.walks.table import READS, WRITES
from tests.walks.visitors import in_their_states, problem
from tests.walks.world import AWKWARD

pytestmark = pytest.mark.once


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.names, self.texts, self.numbers, self.links = set(), [], [], set()
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.names |= {tag, *(name for name, _value in attributes)}
        self.texts += [value for _name, value in attributes if value]
        given = dict(attributes)
        if tag == "a" and given.get("href", "").startswith("/"):
            self.links.add(given["href"].partition("#")[0])
        numeric = ["x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "r", "width", "height", "max"]
        if given.get("type") == "number" or tag in ("progress", "meter"):
            numeric.append("value")
        self.numbers += [given[name] for name in numeric if given.get(name)]

    def handle_data(self, data):
        self.texts.append(data)


def faults_in(response):
    kind, content = response.get("Content-Type", ""), response.content
    if response.status_code >= 400:
        yield problem(response)
    elif "html" in kind:
        yield from _in_page(Page(response.text))
    elif "spreadsheet" in kind:
        with ZipFile(BytesIO(content)) as archive:
            parts = [archive.read(name) for name in archive.namelist()]
        if any(re.search(rb"<f[ >]|<x-y>", part) for part in parts):
            yield "has a formula or markup"
    elif "csv" in kind:
        if any(cell.startswith("=") for row in csv.reader(StringIO(response.text)) for cell in row):
            yield "has a formula"
    elif "pdf" in kind and content != UPLOADED_PDF and AWKWARD not in text_of(content):
        yield "does not print the text as typed"


def _in_page(page):
    if page.names & {"x-y", "x-y'", 'x-y"'}:
        yield "lets text become markup"
    if any("&lt;x-y" in text for text in page.texts):
        yield "escapes text twice"
    if any("," in number for number in page.numbers):
        yield "has a decimal comma where a browser reads the number"


@pytest.mark.parametrize(
    ("html", "fault"),
    [
        (f"<p>{AWKWARD}</p>", "markup"),
        ("<p title='{}'>".format(AWKWARD.replace("<", "&lt;")), "markup"),
        ('<p title="{}">'.format(AWKWARD.replace("<", "&lt;")), "markup"),
        (f"<script>{AWKWARD}</script>", "markup"),
        ("<p>&amp;lt;x-y&amp;gt;</p>", "twice"),
        ('<circle cx="1,5"/>', "comma"),
    ],
)
def test_the_check_notices(html, fault):
    assert fault in "".join(_in_page(Page(html)))


@pytest.mark.parametrize("language", ["en", "tr"])
def test_text_stays_text_wherever_it_is_shown(world, visitors, language):
    faults, showing = [], 0
    reads = one_in(1 if language == "tr" else 3, [call for call in READS if call.allowed])
    for call, things in in_their_states(reads, world.here):
        response = visitors.call(call.caller, call, things, headers={"Accept-Language": language})
        assert response["Content-Language"] == language
        faults += [f"{call} {fault}" for fault in faults_in(response)]
        showing += "%(x)s {0} İığŞ".encode() in response.content
    assert not faults, "\n".join(faults)
    assert showing > len(reads) / 2


def test_text_stays_text_in_the_reply_to_a_form(world, visitors):
    """Messages quote what was typed."""
    faults = []
    forms = [call for call in WRITES if call.allowed and call.form and not call.is_api]
    for call, things in in_their_states(one_in(2, forms), world.here):
        response = visitors.call(call.caller, call, things, follow=True)
        faults += [f"{call} {fault}" for fault in faults_in(response)]
    assert not faults, "\n".join(faults)


STATES = [states.empty, states.blind, states.closed, *[states.alone, states.setting_up] * IS_FULL]


@pytest.mark.parametrize("state", STATES)
def test_every_page_answers_and_offers_no_link_that_is_then_refused(world, visitors, state):
    things, faults = state(world.here), []
    reads = [call for call in READS if call.in_project or "_project_" in call.route]
    people = ["facilitator", "superuser"]
    if state is states.blind or (IS_FULL and state in (states.closed, states.setting_up)):
        people += in_turn(["member", "viewer"], 0)
    for who in people:
        replies, links = {}, {}
        for call in reads:
            is_asked = IS_FULL or who == "facilitator" or not call.is_api
            if (
                is_asked
                and who in call.allowed
                and (address := call.address(things)) not in replies
            ):
                reply = replies[address] = visitors.send(who, "GET", address)
                if reply.status_code == 200 and "html" in reply["Content-Type"]:
                    links |= dict.fromkeys(Page(reply.text).links, call)
                elif reply.status_code >= 500:
                    faults.append(f"{who}: {call}: {problem(reply)}")
        for link, call in _one_of_each_shape(links, replies):
            reply = replies.get(link) or visitors.send(who, "GET", link)
            # While rating is blind, a tab may lead to the page that says so.
            if reply.status_code >= 400 and (reply.status_code, state) != (409, states.blind):
                faults.append(f"{who}: {call} offers {link}: {problem(reply)}")
    assert not faults, "\n".join(faults)


def _one_of_each_shape(links, known):
    """Of links that differ only in ids and in their query's values, one stands for all."""
    ordered = sorted(links, key=lambda link: (link in known, link))
    shapes = {re.sub(r"\d+|=[^&]*", "", link): link for link in ordered}
    return [(link, links[link]) for link in (ordered if IS_FULL else shapes.values())]
