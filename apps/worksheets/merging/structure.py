"""What a merge does to the structure: it rewords what rows share, and gives them their places."""

from collections.abc import Iterable, Mapping
from typing import Any

from apps.projects import chains
from apps.projects.editing import Edit
from apps.projects.models import Element, Failure, FailureMode, Function, Project
from apps.projects.services.element_copies import require_room_for
from apps.rating.services.sharing import severities_differ
from apps.structure.ordering import align_rows, make_room
from apps.structure.services.symbols import create_symbol
from apps.worksheets.grid.cells import clean, one_line
from apps.worksheets.merging.plan import Plan, changed_side
from apps.worksheets.reading.columns import ROLES
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.saved import Json
from apps.worksheets.reading.structure import exported
from apps.worksheets.reading.structure.chains import Row, keep_in_notes, same_failure
from apps.worksheets.reading.structure.outline import Outline, split_number
from apps.worksheets.reading.values import is_error


class StructurePlanner:
    """Three ways, as for a row's own texts."""

    def __init__(self, project: Project, reading: Reading, plan: Plan) -> None:
        saved = reading.layout.project
        self.nodes = exported.nodes_of(saved.study.get("structure", {}) if saved else {})
        is_structured = bool(self.nodes["functions"])
        self.functions = project.functions.in_bulk() if is_structured else {}
        self.elements = project.elements.in_bulk() if is_structured else {}
        self.stored = {
            (isinstance(node, Element), node.key): node
            for node in (*self.functions.values(), *self.elements.values())
        }
        roles = ("whole", *exported.OF_THE_FUNCTION, *exported.OF_THE_ORIGIN)
        self.roles = {role for role in roles if reading.layout.having(role)}
        self.plan, self.seen = plan, set[tuple[str, str]]()

    def compare(self, mode: FailureMode, exported_as: Json, cells: Mapping[str, str]) -> None:
        row = Row(exported_as, dict.fromkeys(self.roles, "") | dict(cells), "")
        edits = exported.edits_of(row, self.nodes, self.roles)
        if not (edits := {role: text for role, text in edits.items() if not is_error(text)}):
            return
        before = exported.cells_of(exported_as, self.nodes)
        for role, holder in exported.holders_of(exported_as, self.nodes).items():
            if role in edits and (holder["id"], role) not in self.seen:
                self.seen.add((holder["id"], role))
                node = self.stored.get((role == "whole", holder["id"]))
                if node and exported.is_merged(role, edits[role]):
                    self._reword(mode, node, role, before[role], edits[role])
        if mode.failure_id and edits.keys() & exported.OF_THE_ORIGIN:
            self._trace(mode, before, before | edits)

    def _reword(self, mode: FailureMode, node: Any, role: str, before: str, text: str) -> None:
        if role == "whole":
            stored, text = node.label, one_line(text)
            number, name = split_number(text) if node.number else ("", text)
            values = {"number": number, "name": name}
        else:
            name = exported.OF_THE_FUNCTION[role]
            stored, values = getattr(node, name), {name: text}
        side = changed_side(clean(before), clean(stored), text)
        if self.plan.takes(side, mode, (role, stored, text), str(ROLES[role]), stored, text):
            self.plan.updates.append((node, values))

    def _trace(self, mode: FailureMode, before: dict[str, str], cells: dict[str, str]) -> None:
        work = self.elements.get(mode.work_element_id)
        function = self.functions.get(mode.work_function_id)
        now = (work and work.label, work and work.get_kind_display(), function and function.text)
        old, stored, new = (
            " · ".join(clean(text) for text in texts if text)
            for texts in (_origin_texts(before), now, _origin_texts(cells))
        )
        what, side = str(ROLES["work_element"]), changed_side(old, stored, new)
        if self.plan.takes(side, mode, ("origin", stored, new), what, stored, new):
            self.plan.origins.append((mode, cells))


def _origin_texts(cells: Mapping[str, str]) -> list[str]:
    return [cells[role] for role in exported.OF_THE_ORIGIN]


def add_symbols(edit: Edit, symbols: Iterable[str]) -> None:
    """Those that the project does not have yet."""
    for symbol in dict.fromkeys(symbols):
        if not edit.project.special_symbols.filter(symbol=symbol).exists():
            create_symbol(edit, symbol)


def move_origins(edit: Edit, rows: list[tuple[FailureMode, dict[str, str]]]) -> None:
    """To the work element of that name under the chain's step, which is added if need be."""
    if not rows:
        return
    placer = _Placer(edit)
    for row, cells in rows:
        placer.trace(row, cells)
    for model in (Element, Function):
        require_room_for(edit.project, model, 0)


def place_new_rows(edit: Edit, rows: list[tuple[FailureMode, dict[str, str]]]) -> None:
    """Once they have their ratings. One with another severity becomes a failure mode of its own."""
    if not rows:
        return
    placer = _Placer(edit)
    for row, cells in rows:
        placer.place(row, {"item": row.item} | cells)
    for model in (Element, Function, Failure):
        require_room_for(edit.project, model, 0)
    chains.announce_joining(edit, [row for row, _cells in rows])
    align_rows(edit.project)


class _Placer:
    def __init__(self, edit: Edit) -> None:
        self.edit, self.project = edit, (project := edit.project)
        self.stored: dict[str, Any] = {}
        saved: Json = {"symbols": list(project.special_symbols.values("symbol"))}
        for part, parent in (("elements", "parent"), ("functions", "element")):
            saved[part] = []
            for node in getattr(project, part).all():
                self.stored[key := f"{part}{node.pk}"] = node
                above = getattr(node, f"{parent}_id")
                texts = {name: getattr(node, name, "") for name in (*node.FIELDS, "level")}
                saved[part].append(texts | {"id": key, parent: above and f"elements{above}"})
        is_process = project.kind == Project.Kind.PROCESS
        self.outline = Outline(project.name, is_process=is_process, saved=saved)

    def _node(self, key: str) -> Any:
        """It is saved when it is first needed."""
        if key not in self.stored:
            values = {name: text for name, text in self.outline.by_id[key].items() if name != "id"}
            kind, model = ("element", Element) if "level" in values else ("function", Function)
            above = values.pop(model.PARENT, None)
            values[model.PARENT] = parent = above and self._node(above)
            position = make_room(self.project, kind, parent, None)
            node = model(project=self.project, position=position, **values)
            self.stored[key] = self.edit.create(node, constraints=False)
        return self.stored[key]

    def place(self, row: FailureMode, cells: dict[str, str]) -> None:
        found, origin = self.outline.take(cells, has_failure=True)
        assert found  # since the row has an item
        function, texts = self._node(found["id"]), {"notes": row.notes}
        if (symbol := one_line(cells.get("symbol", ""))) and symbol != function.symbol:
            if self.outline.mark(found, symbol):
                add_symbols(self.edit, [symbol])
                self.edit.update(function, constraints=False, symbol=symbol)
            else:
                keep_in_notes(texts, "symbol", symbol)
        if (text := cells.get("work_function")) and not origin:
            keep_in_notes(texts, "work_function", text)
        failure = self._failure(function, row)
        values = {name: self._node(key) for name, key in origin.items()} | texts
        values |= chains.shared_texts(failure)
        self.edit.update(row, constraints=False, failure=failure, **values)

    def trace(self, row: FailureMode, cells: dict[str, str]) -> None:
        focus = Element.objects.get(functions__failures=row.failure_id)
        origin = self.outline.origin(self.outline.by_id[f"elements{focus.pk}"], cells)
        texts = {"notes": row.notes}
        if (text := cells["work_function"]) and not origin:
            keep_in_notes(texts, "work_function", text)
        links = dict.fromkeys(("work_element", "work_function"))
        links |= {name: self._node(key) for name, key in origin.items()}
        self.edit.update(row, constraints=False, **links, **texts)

    def _failure(self, function: Function, row: FailureMode) -> Failure:
        for failure in Failure.objects.filter(function=function):
            if same_failure(failure.name, failure.effect) == same_failure(row.name, row.effect):
                ids = [row.pk, *failure.chains.values_list("pk", flat=True)]
                # While rating is blind, no ratings come in.
                if self.project.is_blind or not severities_differ(ids):
                    return failure
        position = make_room(self.project, "failure", function, None)
        texts = {"name": row.name, "effect": row.effect}
        failure = Failure(project=self.project, function=function, position=position, **texts)
        return self.edit.create(failure, constraints=False)
