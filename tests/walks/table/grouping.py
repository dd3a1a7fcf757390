from apps.worksheets.grouping.services import group_rows
from tests.walks.calls import FACILITATOR, get, post
from tests.walks.things import Id, Things


def grouped(things):
    group_rows(things.people["facilitator"], things.project, severities={"*": "apart"})
    return Things(things.project, things.people)


PAGES = [
    get("worksheets:group", FACILITATOR),
    get("worksheets:group", FACILITATOR, when=grouped),
    post("worksheets:group", FACILITATOR, form={"severity-*": "apart"}),
    post("worksheets:undo_grouping", FACILITATOR, Id("grouping"), when=grouped),
]
API = [
    get("api:group_rows", FACILITATOR),
    post("api:group_rows", FACILITATOR, json={"severities": {"*": "apart"}}),
    post("api:undo_grouping", FACILITATOR, Id("grouping"), when=grouped),
]
