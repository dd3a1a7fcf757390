"""Every route of the site. A new route needs a line here, and then all the walks take it in."""

from tests.walks.table import admin, api, pages, structure_api, workplaces

CALLS = [
    *pages.CALLS,
    *workplaces.PAGES,
    *api.CALLS,
    *structure_api.CALLS,
    *workplaces.API,
    *admin.CALLS,
]
READS = [call for call in CALLS if call.method == "GET"]
WRITES = [call for call in CALLS if call.method != "GET"]
