"""What a merge does to the structure: it rewords functions, and gives new rows their places."""

from collections.abc import Mapping
from typing import Any

from apps.projects import chains
from apps.projects.editing import Edit
from apps.projects.models import Element, Failure, FailureMode, Function, Project, SpecialSymbol
from apps.projects.services.element_copies import require_room_for
from apps.rating.services.sharing import severities_differ
from apps.structure.ordering import align_rows, make_room
from apps.worksheets.grid.cells import clean, one_line
from apps.worksheets.merging.plan import Plan, changed_side
from apps.worksheets.reading.columns import ROLES
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.recognising import is_unedited
from apps.worksheets.reading.saved import Json
from apps.worksheets.reading.structure.chains import keep_in_notes, same_failure
from apps.worksheets.reading.structure.exported import MERGED, nodes_of
from apps.worksheets.reading.structure.outline import Outline
from apps.worksheets.reading.values import is_error


class FunctionPlanner:
    """Three ways, as for a row's own texts."""

    def __init__(self, project: Project, reading: Reading, plan: Plan) -> None:
        saved = reading.layout.project
        self.nodes = nodes_of(saved.study.get("structure", {}) if saved else {})
        self.stored = {f.key: f for f in project.functions.all()} if self.nodes["functions"] else {}
        self.roles = [role for role in MERGED if reading.layout.having(role)]
        self.plan, self.seen = plan, set[tuple[str, str]]()

    def compare(self, mode: FailureMode, failure_key: str, cells: Mapping[str, str]) -> None:
        """`failure_key` is that of the failure mode under which the row was exported."""
        key = self.nodes["failures"][failure_key]["function"]
        if (function := self.stored.get(key)) is None:
            return
        for role in self.roles:
            name, text = MERGED[role], cells.get(role, "")
            before = clean(self.nodes["functions"][key].get(name, ""))
            is_void = is_error(text) or (name == "text" and not text)
            if is_unedited(before, text) or is_void or (key, role) in self.seen:
                continue
            self.seen.add((key, role))
            stored = getattr(function, name)
            side = changed_side(before, clean(stored), text)
            if self.plan.takes(side, mode, (role, stored, text), str(ROLES[role]), stored, text):
                self.plan.updates.append((function, {name: text}))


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
                self._mark(function, symbol)
            else:
                keep_in_notes(texts, "symbol", symbol)
        if (text := cells.get("work_function")) and not origin:
            keep_in_notes(texts, "work_function", text)
        failure = self._failure(function, row)
        values = {name: self._node(key) for name, key in origin.items()} | texts
        values |= chains.shared_texts(failure)
        self.edit.update(row, constraints=False, failure=failure, **values)

    def _mark(self, function: Function, symbol: str) -> None:
        if not self.project.special_symbols.filter(symbol=symbol).exists():
            self.edit.create(SpecialSymbol(project=self.project, symbol=symbol))
        self.edit.update(function, constraints=False, symbol=symbol)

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
