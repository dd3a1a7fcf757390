"""A small process FMEA with a structure. Its texts are made up."""


def _chain(ref, failure, name, cause, **more):
    return {"ref": ref, "failure": failure, "name": name, "cause": cause} | more


def structured_study():
    """Two steps, three failure modes, four chains and one row that is not placed."""
    rated = {"A": {"O": 4, "S": 8, "D": 3}}
    return {
        "format": "fmea-study",
        "version": 2,
        "name": "Pump housing",
        "kind": "process",
        "settings": {"rating_scale": "ten_point", "risk_model": "action_priority"},
        "record": {
            "company": "Örnek Döküm",
            "subject": "Housing line",
            "customer": "A pump maker",
            "programme": "P7",
            "fmea_number": "PF-12",
            "responsible": "Process engineer",
            "started_on": "2024-01-08",
            "key_date": "2024-06-03",
            "revised_on": "2024-02-05",
        },
        "members": [{"id": "A", "name": "Ayla"}],
        "structure": {
            "symbols": [{"symbol": "◆", "meaning": "Safety"}],
            "elements": [
                {"id": "line", "level": "whole", "name": "Housing line"},
                {"id": "op10", "level": "focus", "parent": "line", "number": "OP10"}
                | {"name": "Press the bearing"},
                {"id": "op20", "level": "focus", "parent": "line", "number": "OP20"}
                | {"name": "Seal"},
                {"id": "press", "level": "work", "parent": "op10", "name": "Press"}
                | {"kind": "machine"},
            ],
            "functions": [
                {"id": "seat", "element": "op10", "text": "Seat the bearing"}
                | {"requirement": "12 ± 0.1 mm", "characteristic": "Depth", "symbol": "◆"},
                {"id": "close", "element": "op20", "text": "Close the housing"},
                {"id": "push", "element": "press", "text": "Push to the stop"},
            ],
            "failures": [
                {"id": "shallow", "function": "seat", "name": "Too shallow"}
                | {"effect": "Noise\nThe shaft seizes"},
                {"id": "tilted", "function": "seat", "name": "Tilted"},
                {"id": "leak", "function": "close", "name": "Leaks", "effect": "Oil is lost"},
            ],
            "control_plan": [
                {"id": "depth", "function": "seat", "measured_with": "Depth gauge"}
                | {"sample_size": "5", "frequency": "Each hour", "method": "Chart"}
                | {"reaction": "Stop and sort"}
            ],
        },
        "failure_modes": [
            _chain("1", "shallow", "Too shallow", "Worn stop", ratings=rated)
            | {"work_element": "press", "work_function": "push"}
            | {"prevention_controls": "Weekly service", "detection_controls": "Force curve"}
            | {"actions": [{"text": "Harden the stop", "kind": "prevention"}]},
            _chain("2", "shallow", "Too shallow", "Chips in the bore", ratings=rated)
            | {"joined_at": "2024-03-01T10:00:00+00:00"},
            _chain("3", "tilted", "Tilted", "Laid in by hand"),
            _chain("4", "leak", "Leaks", "Seal left out"),
            {"ref": "5", "item": "Packing", "name": "Wrong label", "effect": "Sent back"},
        ],
    }
