"""Whether a workbook has a structure, and which columns hold it."""

from apps.worksheets.reading.columns import ACTION_KINDS, STRUCTURE_ROLES, Column
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.structure.words import found, has_mark, named
from apps.worksheets.reading.telling import DEFAULT_MODEL
from apps.worksheets.reading.vocabulary import ALL_FACTORS

_ELEMENT_ROLES = {"whole": "whole", "focus": "item", "work": "work_element"}
_FUNCTION_ROLES = {"whole": "whole_function", "focus": "function", "work": "work_function"}
_BY_NUMBER = {"1.": "whole", "2.": "focus", "3.": "work"}
_UNSETTLED = ("item", "extra", "ignore", "activity", "source", "notes", "ref")


def role_of(header: str) -> str:
    """The structure's role that a header names, if any."""
    levels, role = found(header, "levels"), named(header, "columns")
    level = min(levels, key=levels.__getitem__, default="")
    if role == "function":
        return _FUNCTION_ROLES[level or _BY_NUMBER.get(header[:2], "focus")]
    if role in ("requirement", "characteristic") and level:
        # "Next lower level or characteristic type" is an element.
        leads = levels[level] < found(header, "columns")[role]
        return _ELEMENT_ROLES[level] if leads and level == "work" else role
    return role or _ELEMENT_ROLES.get(level, "")


def has_structure(main: Layout, others: list[Layout]) -> bool:
    """Only what no flat FMEA has counts: a function or a requirement alone does not."""
    if main.model != DEFAULT_MODEL and main.is_complete:
        return False
    steps = [each for each in (main, *others) if has_mark(each.sheet.name, "steps")]
    headers = [c.heading.text for each in (main, *steps) for c in each.columns if _is_open(c)]
    roles = set(map(role_of, headers))
    is_told = any(has_mark(header, "telling") for header in headers)
    has_levels = {"whole", "function"} <= roles and bool(roles & {"work_element", "work_kind"})
    return "item" in roles and (is_told or has_levels or bool(steps and others))


def kind_of(layouts: list[Layout]) -> str:
    """By the title, or else by the headers."""
    headers = [column.heading.text for each in layouts for column in each.columns]
    for texts in ([layouts[0].title], headers):
        if any(has_mark(text, "process") for text in texts):
            return "process"
        if any(has_mark(text, "design") for text in texts):
            return "design"
    return "process"


def _is_open(column: Column) -> bool:
    """Its header does not already name a part of the chain, as "Cause at the work element" does."""
    is_stand_in = column.role == "name" and not column.meaning.has("name", strong=True)
    return column.role in _UNSETTLED or (is_stand_in and bool(role_of(column.heading.text)))


def assign_structure(layout: Layout) -> None:
    """Corrects the roles that the columns got as those of a flat sheet."""
    layout.is_structured = True
    ratings_end = max(layout.indexes(*layout.factors), default=-1)
    claims: dict[str, list[Column]] = {}
    for column in layout.columns:
        if _tell_prevention_from_detection(column, ratings_end):
            continue
        role = role_of(column.heading.text)
        is_free = _is_open(column) and column.role != "ref"
        if role and (is_free or role in ("step_number", "action_kind")):
            claims.setdefault(role, []).append(column)
    if "item" not in claims:  # "Process step / function", or a lone "System"
        own = layout.having("item")
        claims = {role: [c for c in each if c not in own] for role, each in claims.items()}
    elif others := [c for c in layout.having("item") if c not in claims["item"]]:
        for column in others:
            column.role = "extra"
    for role, columns in claims.items():
        is_joined = role in ("requirement", "characteristic")
        for number, column in enumerate(sorted(columns, key=lambda each: not each.sample)):
            column.role = role if is_joined or not number else "extra"


def _tell_prevention_from_detection(column: Column, ratings_end: int) -> bool:
    header = column.heading.text
    kinds = [kind for kind in ACTION_KINDS.values() if has_mark(header, kind)]
    is_action = has_mark(header, "action")
    is_measure = is_action or column.role in ("controls", "action") or has_mark(header, "measure")
    is_text = not column.sample or not column.may_hold_ratings
    is_control = column.role == "extra" and column.index < ratings_end
    if len(kinds) != 1 or not is_text or not (is_measure or is_control):
        return False
    if not column.sample and (column.role in ALL_FACTORS or column.role == "taken"):
        return False
    if column.index < ratings_end or (column.role == "controls" and not is_action):
        column.role = f"{kinds[0]}_controls"
    else:
        column.role, column.action_kind = "action", kinds[0]
    return True


def keep_flat(layout: Layout) -> None:
    """What was chosen as part of a structure is then kept in the notes."""
    for column in layout.having(*STRUCTURE_ROLES):
        column.role = "extra"
