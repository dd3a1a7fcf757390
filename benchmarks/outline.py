"""The structure's pages at 5,000 rated chains, in CPU time: `python -m benchmarks.outline`."""

from collections.abc import Iterator
from typing import Any

from django.urls import reverse

from benchmarks.common import print_table, random_study, scratch_installation
from benchmarks.many_projects import signed_in
from benchmarks.results import page_cost

CHAINS, MEMBERS = 5_000, 3
CHAINS_OF_A_FAILURE, CHAINS_OF_A_FUNCTION, CHAINS_OF_A_STEP = 2, 10, 50


def process_study(chains: int = CHAINS) -> dict[str, Any]:
    study = random_study(chains, MEMBERS) | {"version": 2, "kind": "process"}
    elements = [{"id": "line", "level": "whole", "name": "Line"}]
    functions, failures = [], []
    for n, row in enumerate(study["failure_modes"]):
        step, function = f"s{n // CHAINS_OF_A_STEP}", f"f{n // CHAINS_OF_A_FUNCTION}"
        failure = f"m{n // CHAINS_OF_A_FAILURE}"
        name = f"Bore {failure} is too wide"
        if n % CHAINS_OF_A_STEP == 0:
            elements += [
                {"id": step, "level": "focus", "parent": "line", "name": f"Step {step}"},
                {"id": f"w{step}", "level": "work", "parent": step, "name": "Lathe"},
            ]
        if n % CHAINS_OF_A_FUNCTION == 0:
            functions.append({"id": function, "element": step, "text": f"Turn bore {function}"})
        if n % CHAINS_OF_A_FAILURE == 0:
            failures.append({"id": failure, "function": function, "name": name, "effect": "Noise"})
        del row["item"]
        row |= {"failure": failure, "name": name, "work_element": f"w{step}"}
        row |= {"cause": f"Tool {n} is worn", "prevention_controls": f"Change tool {n} each shift"}
    structure = {"elements": elements, "functions": functions, "failures": failures}
    return study | {"structure": structure}


def measurements() -> Iterator[list[str]]:
    from apps.accounts.models import User
    from apps.core import jobs
    from apps.exchange.services import import_study

    user = User.objects.create_user("facilitator")
    project = import_study(user, process_study())
    jobs.run_pending()
    client, step = signed_in(user), project.elements.get(key="s50").pk
    outline = reverse("structure:outline", args=[project.pk])
    for name, target, address in [
        ("The outline, folded to its 100 steps", "300 ms", outline),
        ("The same with a step unfolded, and its bands", "300 ms", f"{outline}?at=element-{step}"),
        (
            "A step's failure net",
            "none",
            reverse("structure:net", args=[project.pk, "element", step]),
        ),
        ("Gaps", "none", reverse("structure:gaps", args=[project.pk])),
    ]:
        yield [name, target, page_cost(client, address)]


if __name__ == "__main__":
    with scratch_installation():
        print_table(["Work", "Target", "Measured"], measurements())
