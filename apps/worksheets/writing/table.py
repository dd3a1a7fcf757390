"""Which columns a worksheet has, and what stands in them."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from apps.actions.models import Action
from apps.library import definitions
from apps.library.risk_models.base import WordedFactor, WordedModel
from apps.library.risk_models.factors import FACTORS
from apps.projects.namesakes import labels_of
from apps.projects.text_fields import exported_from
from apps.worksheets.grid.cells import clean, one_line
from apps.worksheets.reading.columns import AFTER, SCORE_ROLES, roles_under
from apps.worksheets.reading.failure_modes import TEXT_KEYS
from apps.worksheets.reading.saved import Json, Origin, SavedProject
from apps.worksheets.reading.structure.exported import (
    OF_THE_FUNCTION,
    OF_THE_ORIGIN,
    Nodes,
    cells_of,
    nodes_of,
)
from apps.worksheets.reading.vocabulary import in_sheet_order

Cell = str | float | date | None

_SHOWN_OF_AN_ACTION = ("due_on", "status", "ratings", "ratings_after")
_NOT_CARRIED = ("photos", "images", "documents", "files", "revisions")


@dataclass
class Table:
    columns: dict[str, str]
    """By header: the column's role, as `Choices.columns` writes it."""
    levels: dict[str, list[int | float | str]]
    """By role: what a rating's cell may hold."""
    rows: list[list[Cell]] = field(default_factory=list)
    carriers: list[str] = field(default_factory=list)
    """Further header cells, which hold the rest of the project."""
    carried_bytes: int = 0
    """What they unpack to."""


def sheet_factors(model: WordedModel) -> list[WordedFactor]:
    by_key = {factor.key: factor for factor in model.factors}
    return [by_key[key] for key in in_sheet_order(model.rules.factor_keys)]


def blank_table(model: WordedModel) -> Table:
    texts = ("ref", "item", "name", "effect", "cause", "controls")
    factors = sheet_factors(model)
    labels = (
        _labels(model, *texts)
        | _factor_labels(model, "")
        | _labels(model, "action", "owner", "due")
        | _factor_labels(model, AFTER)
    )
    levels = {
        factor.key + stage: [level.rating for level in factor.levels]
        for factor in factors
        for stage in ("", AFTER)
    }
    return Table({str(label): role for role, label in labels.items()}, levels)


def _labels(model: WordedModel, *roles: str) -> dict[str, object]:
    names = roles_under(model)
    return {role: names[role] for role in roles}


def _factor_labels(model: WordedModel, stage: str) -> dict[str, object]:
    return _labels(model, *(factor.key + stage for factor in sheet_factors(model)))


def study_table(study: Json, model: WordedModel, origin: Origin | None, *, is_csv: bool) -> Table:
    """A failure mode has one row, and one more for each action after its first.

    Without an `origin` it is the table alone, and carries nothing else of the project.
    """
    criteria = definitions.action_criteria(study.get("action_criteria"))
    names = labels_of(study["members"] + study.get("participants", []))
    columns = _columns(study, names, model, criteria)
    nodes = nodes_of(study.get("structure", {}))
    rows = [
        [cells.get(choice) for choice in columns.values()]
        for mode in study["failure_modes"]
        for cells in _rows(mode, nodes, names, criteria)
    ]
    if origin is None:
        return Table(columns, {}, rows)
    statuses = {str(label): status for status, label in Action.Status.choices}
    saved = SavedProject(columns, statuses, _rest_of_study(study), origin, is_guarded=is_csv)
    return Table(columns, {}, rows, saved.as_cells(), len(saved.as_json))


def _columns(
    study: Json,
    names: dict[str, str],
    model: WordedModel,
    criteria: Sequence[definitions.Criterion],
) -> dict[str, str]:
    actions = [action for mode in study["failure_modes"] for action in mode["actions"]]
    raters = {key for each in study["failure_modes"] + actions for key in each.get("ratings", ())}
    raters.update(key for action in actions for key in action.get("ratings_after", ()))
    people = study["members"] + [p for p in study.get("participants", []) if p["id"] in raters]
    columns: dict[str, str] = {}
    uses: Counter[str] = Counter()

    def add(roles: dict[str, object], members: Sequence[Json] = ({},)) -> None:
        for member in members:
            for role, label in roles.items():
                header = one_line(
                    f"{label} ({names[member['id']]})" if member and members[1:] else label
                )
                uses[header] += 1
                header += f" [{uses[header]}]" if uses[header] > 1 else ""
                columns[header] = f"{role}:{member['id']}" if member else role

    texts, is_structured = (
        exported_from(study, TEXT_KEYS),
        bool(nodes_of(study.get("structure", {}))["elements"]),
    )
    add(_labels(model, "ref", *(_with_structure(texts) if is_structured else texts)))
    add(_factor_labels(model, ""), people)
    add(_labels(model, "action", *["action_kind"] * is_structured, "owner", "due", "status"))
    if any(action.get("ratings") for action in actions):
        add({role: each.name for role, each in zip(SCORE_ROLES, criteria, strict=False)}, people)
    if any(action.get("ratings_after") for action in actions):
        add(_factor_labels(model, AFTER), people)
    return columns


def _with_structure(texts: list[str]) -> list[str]:
    before = {"item": ["whole"], "name": list(OF_THE_FUNCTION), "cause": list(OF_THE_ORIGIN)}
    return [role for text in texts for role in (*before.get(text, ()), text)]


def _rows(
    mode: Json, nodes: Nodes, names: dict[str, str], criteria: Sequence[definitions.Criterion]
) -> Iterator[dict[str, Cell]]:
    cells = {key: mode.get(key) for key in ("ref", *TEXT_KEYS)} | _levels(mode["ratings"], "")
    cells |= cells_of(mode, nodes)
    if not mode["actions"]:
        yield cells
    for action in mode["actions"]:
        cells |= {
            "action": action["text"],
            "action_kind": action.get("kind") and str(Action.Kind(action["kind"]).label),
            "owner": action.get("owner_name") or names.get(action.get("owner")),
            "due": action.get("due_on") and date.fromisoformat(action["due_on"]),
            "status": str(Action.Status(action.get("status", "open")).label),
        }
        for member, scores in action.get("ratings", {}).items():
            for role, criterion in zip(SCORE_ROLES, criteria, strict=False):
                cells[f"{role}:{member}"] = scores.get(criterion.key)
        yield cells | _levels(action.get("ratings_after", {}), AFTER)
        cells = {"ref": mode["ref"]}


def _levels(ratings: Json, stage: str) -> dict[str, Cell]:
    return {
        f"{factor}{stage}:{member}": rating.get(factor)
        for member, rating in ratings.items()
        for factor in FACTORS
    }


def _rest_of_study(study: Json) -> Json:
    rest = _without(study, _NOT_CARRIED)
    if "record" in study:
        rest["record"] = _without(study["record"], ("logo",))
    if study["stage"] == "closed":  # an approval belongs to the original
        rest["stage"] = "discussion"
    return rest | {"failure_modes": list(map(_rest_of_mode, study["failure_modes"]))}


def _rest_of_mode(mode: Json) -> Json:
    shown_exactly = [key for key in TEXT_KEYS if key in mode and clean(mode[key]) == mode[key]]
    # A chain must be named as its failure mode is, or the rest would not be a valid study.
    return {"name": mode["name"] if mode.get("failure") else "-"} | (
        _without(mode, (*shown_exactly, *_NOT_CARRIED))
        | {
            "ratings": _rest_of_ratings(mode["ratings"]),
            "actions": list(map(_rest_of_action, mode["actions"])),
        }
    )


def _rest_of_action(action: Json) -> Json:
    scored_before = {each["member"] for each in action.get("earlier_ratings", ())}
    return _without(action, (*_SHOWN_OF_AN_ACTION, *_NOT_CARRIED)) | {
        "ratings": {
            member: {}
            for member, given in action.get("ratings", {}).items()
            if not given or member in scored_before
        },
        "ratings_after": _rest_of_ratings(action.get("ratings_after", {})),
    }


def _rest_of_ratings(ratings: Json) -> Json:
    rests = {member: _without(rating, FACTORS) for member, rating in ratings.items()}
    return {member: rest for member, rest in rests.items() if rest or not ratings[member]}


def _without(part: Json, keys: Container[str]) -> Json:
    return {key: value for key, value in part.items() if key not in keys}
