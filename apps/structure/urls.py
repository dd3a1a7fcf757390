from django.urls import URLPattern, URLResolver, include, path

from apps.structure.pages import editing, reading

app_name = "structure"

of_a_node = [
    path("edit/", editing.edit, name="edit"),
    path("move/", editing.move, name="move"),
    path("shift/", editing.shift, name="shift"),
    path("undo-move/", editing.undo_move, name="undo_move"),
    path("delete/", editing.delete, name="delete"),
    path("restore/", editing.restore, name="restore"),
    path("net/", reading.net, name="net"),
]

in_structure: list[URLPattern | URLResolver] = [
    path("", reading.outline, name="outline"),
    path("gaps/", reading.gaps, name="gaps"),
    path("control-plan/", reading.control_plan, name="control_plan"),
    path("symbols/", editing.symbols, name="symbols"),
    path("symbols/<int:symbol_id>/", editing.symbol, name="symbol"),
    path("symbols/<int:symbol_id>/delete/", editing.delete_symbol, name="delete_symbol"),
    path("<slug:kind>/add/", editing.add, name="add"),
    path("<slug:kind>/<int:node_id>/", include(of_a_node)),
]

urlpatterns = [path("projects/<int:project_id>/structure/", include(in_structure))]
