"""Every route of the site. A new route needs a line here, and then all the walks take it in."""

from tests.walks.table import (
    admin,
    api,
    foundations,
    grouping,
    incidents,
    pages,
    reuse,
    structure_api,
    structure_pages,
    workplaces,
)

CALLS = [
    *pages.CALLS,
    *workplaces.PAGES,
    *incidents.PAGES,
    *reuse.PAGES,
    *foundations.PAGES,
    *grouping.PAGES,
    *api.CALLS,
    *grouping.API,
    *reuse.API,
    *foundations.API,
    *structure_api.CALLS,
    *structure_pages.CALLS,
    *workplaces.API,
    *incidents.API,
    *admin.CALLS,
    *reuse.ADMIN,
    *incidents.ADMIN,
]
READS = [call for call in CALLS if call.method == "GET"]
WRITES = [call for call in CALLS if call.method != "GET"]
