"""Joins an exported table with the rest of its project. Where they differ, the table counts."""

from itertools import count

from apps.core import limits
from apps.worksheets.grid.cells import clean, one_line
from apps.worksheets.reading.failure_modes import TEXT_KEYS
from apps.worksheets.reading.recognising import (
    Traits,
    digest,
    is_unedited,
    pair_actions,
    recognise_exported,
    with_actions_returned,
)
from apps.worksheets.reading.saved import Json, SavedProject


def recognised_rows(
    project: SavedProject, rows: list[Json], refs: list[str], exported: list[Traits]
) -> tuple[list[Json], dict[int, int]]:
    """The rows and, by a row's index, that of the saved failure mode which it is."""
    traits = [
        Traits.of(ref, digests(row), row.get("ratings", {}), row.get("actions", ()))
        for row, ref in zip(rows, refs, strict=True)
    ]
    found, saved = recognise_exported(traits, exported), project.study["failure_modes"]
    own = {
        row: [each["text"] for each in saved[at].get("actions", ())] for row, at in found.items()
    }
    return with_actions_returned(rows, refs, own), found


def digests(mode: Json) -> dict[str, str]:
    return {key: digest(mode[key]) for key in TEXT_KEYS if mode.get(key)}


def restore(project: SavedProject, table: Json, stated: list[str], *, with_ratings: bool) -> Json:
    """`stated` are the refs as the rows show them."""
    saved = project.study
    rows, found = recognised_rows(project, table["failure_modes"], stated, project.traits())
    olds = {row: saved["failure_modes"][at]["ref"] for row, at in found.items()}
    new_refs = _refs(rows, stated, olds)
    refs = {old: new_refs[row] for row, old in olds.items()}
    modes = [
        _failure_mode(project, shown, found.get(row), with_ratings) | {"ref": ref}
        for row, (shown, ref) in enumerate(zip(rows, new_refs, strict=True))
    ]
    newcomers = [member for member in table["members"] if member["id"] not in project.labels]
    study = saved | {
        "settings": saved.get("settings", {}) | table["settings"],
        "members": [_member(member, refs) for member in saved["members"]] + newcomers,
        "participants": [_member(member, refs) for member in saved.get("participants", ())],
        "failure_modes": modes,
        "rounds": [
            each | {"chosen": [refs[ref] for ref in each.get("chosen", ()) if ref in refs]}
            for each in saved.get("rounds", ())
        ],
        "checklist_answers": [
            each | {"failure_mode": refs.get(each.get("failure_mode"))}
            for each in saved.get("checklist_answers", ())
        ],
    }
    if table["settings"]["rating_scale"] != project.parsed.settings.rating_scale:
        study["scale"] = None
    return study if with_ratings else study | {"stage": "setup", "rounds": []}


def _refs(rows: list[Json], stated: list[str], olds: dict[int, str]) -> list[str]:
    """An exported row keeps its ref unless that was edited, also below a copy of itself."""
    kept = {row: old for row, old in olds.items() if is_unedited(one_line(old), stated[row])}
    taken, refs = set(kept.values()), []
    wanted = {row["ref"] for at, row in enumerate(rows) if at not in kept}
    for at, row in enumerate(rows):
        ref: str = kept.get(at) or row["ref"]
        if at not in kept and ref in taken:
            others = (f"{row['ref'][: limits.KEY_LENGTH - 7]}-{number}" for number in count(2))
            ref = next(each for each in others if each not in taken and each not in wanted)
        taken.add(ref)
        refs.append(ref)
    return refs


def _member(member: Json, refs: dict[str, str]) -> Json:
    compared = [
        [refs[first], refs[second], term]
        for first, second, term in member.get("failure_mode_comparisons", ())
        if first in refs and second in refs
    ]
    return member | {"failure_mode_comparisons": compared}


def _failure_mode(project: SavedProject, shown: Json, at: int | None, with_ratings: bool) -> Json:
    saved = {} if at is None else project.study["failure_modes"][at]
    mode = _joined(shown, saved, TEXT_KEYS)
    if project.origin and at is not None:
        held = project.origin.rows[at].texts
        for key, text in digests(mode).items():
            if held.get(key, text) != text and is_unedited(held[key], text):
                mode[key] = held[key]
    mode["ratings"] = _ratings(shown, saved, "ratings") if with_ratings else {}
    if not with_ratings:
        mode |= {"agreed": None, "earlier_agreed": []}
    paired = pair_actions(shown["actions"], [] if at is None else project.actions(at))
    rests = {number: saved["actions"][other] for number, other in paired.items()}
    mode["actions"] = [
        _action(action, rests.get(number, {}), project.labels, with_ratings)
        for number, action in enumerate(shown["actions"])
    ]
    return mode


def _joined(shown: Json, saved: Json, texts: tuple[str, ...]) -> Json:
    """A cell loses blanks and invisible characters. If nobody has changed it, they come back."""
    exact = {key: saved[key] for key in texts if key in saved}
    unchanged = {
        key: text for key, text in exact.items() if is_unedited(clean(text), shown.get(key, ""))
    }
    return {key: value for key, value in saved.items() if key not in exact} | shown | unchanged


def _ratings(shown: Json, saved: Json, key: str) -> Json:
    levels, rest = shown.get(key, {}), saved.get(key, {})
    return {member: rest.get(member, {}) | levels.get(member, {}) for member in levels | rest}


def _action(shown: Json, saved: Json, names: dict[str, str], with_ratings: bool) -> Json:
    action = _joined(shown, saved, ("text",))
    owner = saved.get("owner_name") or names.get(saved.get("owner", ""), "")
    written = shown.get("owner_name") or ""
    # Release 1.0 wrote a shared name without its mark.
    is_same_owner = is_unedited(one_line(owner), written) or bool(
        saved.get("owner") and one_line(owner).startswith(f"{written} (")
    )
    if is_same_owner:
        action["owner_name"] = saved.get("owner_name", "")
    else:
        action |= {"owner": None, "owner_name": written}
    if action.get("status") == "dropped":
        action["drop_reason"] = saved.get("drop_reason") or shown.get("drop_reason")
    if action.get("status") not in ("done", "verified"):
        action["done_on"] = None
    action["notes"] = "\n".join(filter(None, (saved.get("notes"), shown.get("notes"))))
    for key in ("ratings", "ratings_after"):
        action[key] = _ratings(shown, saved, key) if with_ratings else {}
    if not with_ratings:
        return action | {"earlier_ratings": [], "scored_in_round": {}, "earlier_ratings_after": []}
    return action
