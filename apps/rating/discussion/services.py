"""Comments, and what the room discusses. Comments quote ratings, so an open round has neither."""

from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Forbidden, Invalid
from apps.projects.access import Actor, Right, find
from apps.projects.checks import tidy
from apps.projects.editing import editing
from apps.projects.models import Comment
from apps.rating.discussion.selectors import comments_of, may_delete

REPEAT_WINDOW = timedelta(minutes=1)


def add_comment(user: Actor, project_id: int, failure_mode_id: int, text: str) -> Comment:
    """The same words from the same person within a minute are a double click, and added once."""
    with editing(user, project_id, Right.CONTRIBUTE, rescore=False) as edit:
        edit.access.require_revealed()
        failure_mode = find(edit.project.failure_modes.all(), failure_mode_id)
        if not isinstance(text, str) or not (text := tidy(text)):
            raise Invalid(_("Write the comment first."), place="text")
        author = edit.access.member
        latest = failure_mode.comments.filter(author=author).last()
        if latest and latest.text == text and timezone.now() - latest.created_at < REPEAT_WINDOW:
            return latest
        name = str(author or edit.access.user)[: limits.NAME_LENGTH]
        return edit.create(
            Comment(failure_mode=failure_mode, author=author, author_name=name, text=text)
        )


def delete_comment(user: Actor, project_id: int, comment_id: int) -> None:
    with editing(user, project_id, Right.CONTRIBUTE, rescore=False) as edit:
        edit.access.require_revealed()
        comment = find(comments_of(edit.project), comment_id)
        if not may_delete(edit.access, comment):
            raise Forbidden(_("Only its author or a facilitator can remove a comment."))
        edit.delete(comment)


def put_forward(user: Actor, project_id: int, failure_mode_id: int | None) -> None:
    """Point the room at a failure mode, or at none. It changes no record, so it has no history."""
    with editing(user, project_id, rescore=False) as edit:
        edit.access.require_revealed()
        if failure_mode_id is not None:
            find(edit.project.failure_modes.all(), failure_mode_id)
        edit.project.discussed_id = failure_mode_id
        edit.next_moment()  # by which open pages notice
        edit.project.save(update_fields=["discussed_id", "last_moment"])
