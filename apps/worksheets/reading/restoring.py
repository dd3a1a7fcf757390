"""Joins an exported table with the rest of its project. Where they differ, the table counts."""

from apps.projects.namesakes import labels_of
from apps.worksheets.grid.cells import clean, one_line
from apps.worksheets.reading.failure_modes import TEXT_KEYS
from apps.worksheets.reading.saved import Json, SavedProject


def restore(project: SavedProject, table: Json, *, with_ratings: bool) -> Json:
    saved = project.study
    names = labels_of(project.parsed.people)
    details = {one_line(mode["ref"]): mode for mode in saved["failure_modes"]}
    modes = [
        _failure_mode(mode, details.get(mode["ref"], {}), names, with_ratings)
        for mode in table["failure_modes"]
    ]
    refs = {mode["ref"] for mode in modes}
    newcomers = [member for member in table["members"] if member["id"] not in names]
    study = saved | {
        "settings": saved.get("settings", {}) | table["settings"],
        "members": [_member(member, refs) for member in saved["members"]] + newcomers,
        "participants": [_member(member, refs) for member in saved.get("participants", ())],
        "failure_modes": modes,
        "rounds": [
            each | {"chosen": [ref for ref in each.get("chosen", ()) if ref in refs]}
            for each in saved.get("rounds", ())
        ],
    }
    if table["settings"]["rating_scale"] != project.parsed.settings.rating_scale:
        study["scale"] = None
    return study if with_ratings else study | {"stage": "setup", "rounds": []}


def _member(member: Json, refs: set[str]) -> Json:
    compared = member.get("failure_mode_comparisons", ())
    return member | {"failure_mode_comparisons": [c for c in compared if refs.issuperset(c[:2])]}


def _failure_mode(shown: Json, saved: Json, names: dict[str, str], with_ratings: bool) -> Json:
    mode = _joined(shown, saved, TEXT_KEYS)
    mode["ref"] = saved.get("ref", shown["ref"])
    mode["ratings"] = _ratings(shown, saved, "ratings") if with_ratings else {}
    actions = shown.get("actions", [])
    mode["actions"] = [
        _action(action, rest, names, with_ratings)
        for action, rest in zip(actions, _pair(actions, saved.get("actions", [])), strict=True)
    ]
    return mode


def _joined(shown: Json, saved: Json, texts: tuple[str, ...]) -> Json:
    """A cell loses blanks and invisible characters. If nobody has changed it, they come back."""
    exact = {key: saved[key] for key in texts if key in saved}
    unchanged = {key: text for key, text in exact.items() if clean(text) == shown.get(key, "")}
    return {key: value for key, value in saved.items() if key not in exact} | shown | unchanged


def _ratings(shown: Json, saved: Json, key: str) -> Json:
    levels, rest = shown.get(key, {}), saved.get(key, {})
    return {member: rest.get(member, {}) | levels.get(member, {}) for member in levels | rest}


def _pair(shown: list[Json], saved: list[Json]) -> list[Json]:
    """By text; then a single action that is left on both sides has been reworded."""
    left, paired = list(saved), []
    for action in shown:
        match = next((each for each in left if clean(each["text"]) == action["text"]), {})
        paired.append(match)
        if match:
            left.remove(match)
    if len(left) == paired.count({}) == 1:
        paired[paired.index({})] = left[0]
    return paired


def _action(shown: Json, saved: Json, names: dict[str, str], with_ratings: bool) -> Json:
    action = _joined(shown, saved, ("text",))
    owner = saved.get("owner_name") or names.get(saved.get("owner", ""), "")
    written = shown.get("owner_name", "")
    # Release 1.0 wrote a shared name without its mark.
    is_same_owner = one_line(owner) == written or bool(
        saved.get("owner") and one_line(owner).startswith(f"{written} (")
    )
    if is_same_owner:
        action["owner_name"] = saved.get("owner_name", "")
    else:
        action |= {"owner": None, "owner_name": shown.get("owner_name", "")}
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
