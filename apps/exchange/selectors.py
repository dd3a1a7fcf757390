from apps.core.snapshots import consistent_read
from apps.exchange.writing import Json, write_whole_study
from apps.projects.access import Actor, Right, access_to


def export_study(user: Actor, project_id: int) -> Json:
    """The whole project. It ties ratings to names, so only a facilitator gets it."""
    with consistent_read():
        access = access_to(user, project_id)
        access.require_revealed()
        access.require(Right.FACILITATE)
        return write_whole_study(access.project)
