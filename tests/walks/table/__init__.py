"""Every route of the site. A new route needs a line here, and then all the walks take it in."""

from tests.walks.table import (
    admin,
    api,
    grouping,
    pages,
    reuse,
    structure_api,
    structure_pages,
    workplaces,
)

CALLS = [
    *pages.CALLS,
    *workplaces.PAGES,
    *reuse.PAGES,
    *grouping.PAGES,
    *api.CALLS,
    *grouping.API,
    *reuse.API,
    *structure_api.CALLS,
    *structure_pages.CALLS,
    *workplaces.API,
    *admin.CALLS,
    *reuse.ADMIN,
]
READS = [call for call in CALLS if call.method == "GET"]
WRITES = [call for call in CALLS if call.method != "GET"]
