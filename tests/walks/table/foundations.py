from apps.projects.models import Revision
from apps.reuse.foundations import selectors
from apps.reuse.models import Foundation
from tests.walks.calls import FACILITATOR, TEAM, get, post
from tests.walks.things import Id
from tests.walks.world import AWKWARD, TEXT


def detached(things):
    """As if it had been started from the facilitator's other project, and then imported."""
    start = Revision.objects.exclude(project=things.project).exclude(approved_at=None).first()
    link = Foundation.objects.create(
        project_id=things.project, revision=start.number, approved_at=start.approved_at, reviewed=0
    )
    gone = {"kind": "chain", "key": "gone", "taken": {"name": AWKWARD}, "is_removed": True}
    removal = link.sources.create(failure_mode_id=things.deleted_hazard, **gone)
    return things.but(foundation=start.project_id, removal=removal.pk)


def founded(things):
    things, facilitator = detached(things), things.people["facilitator"]
    Foundation.objects.filter(project=things.project).update(origin=things.foundation)
    standing = selectors.get_standing(facilitator, things.project)
    return things.but(difference=selectors.comparison_of(facilitator, standing).differences()[0].id)


ACCOUNT_HOLDERS, NAME = TEAM - {"guest"}, {"name": TEXT}
TAKE, CHOSEN = {"take": [Id("difference")]}, {"foundation": Id("foundation")}

PAGES = [
    get("reuse:start_from_revision", ACCOUNT_HOLDERS, 1),
    post("reuse:start_from_revision", ACCOUNT_HOLDERS, 1, form=NAME),
    get("reuse:foundation", TEAM, when=founded),
    post("reuse:decide", FACILITATOR, form=TAKE, when=founded),
    post("reuse:undo_removal", FACILITATOR, Id("removal"), when=founded),
    get("reuse:foundation", TEAM, when=detached),
    post("reuse:attach", FACILITATOR, form=CHOSEN, when=detached),
]
API = [
    post("api:start_from_revision", ACCOUNT_HOLDERS, 1, json=NAME),
    get("api:foundation", TEAM, when=founded),
    get("api:foundation_differences", ACCOUNT_HOLDERS, when=founded, refusal=409),
    post("api:foundation_decisions", FACILITATOR, json=TAKE, when=founded),
    get("api:foundation_removals", TEAM, when=founded),
    post("api:undo_removal", FACILITATOR, Id("removal"), when=founded),
    post("api:attach_foundation", FACILITATOR, json=CHOSEN, when=detached),
]
