from apps.structure.services.causes import add_chain, set_origin
from apps.structure.services.deleting import delete, restore
from apps.structure.services.moving import Move, move, undo_move
from apps.structure.services.nodes import add, update
from apps.structure.services.symbols import add_symbol, delete_symbol, update_symbol

__all__ = [
    "Move",
    "add",
    "add_chain",
    "add_symbol",
    "delete",
    "delete_symbol",
    "move",
    "restore",
    "set_origin",
    "undo_move",
    "update",
    "update_symbol",
]
