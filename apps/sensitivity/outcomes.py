"""Run each kind of analysis on a loaded study, and put its result as plain JSON.

Every result has `failure_modes`, in the order of the plain ranking with the unrated last, and
`tipped`: the refs of those whose priority this analysis puts in doubt.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from apps.results.loading import LoadedStudy
from apps.results.today import band_keys
from apps.scoring.agreement import spearman
from apps.scoring.inputs import GREY_BOUNDS, Bools, Ints, Study
from apps.scoring.panel import Panel
from apps.scoring.risk_models import hybrid_sweeps as sweeps
from apps.scoring.scales import FACTORS
from apps.scoring.sensitivity import variants
from apps.scoring.sensitivity.reading import Gauge, Reading, act_now_method, panel_of
from apps.scoring.sensitivity.simulation import PERCENTILES, Simulation
from apps.scoring.weights import normalise

Json = dict[str, Any]
Report = Callable[[float], None]

WEIGHT_REACH = 0.1
"""A factor's weight may well be this far off. A sweep goes on to weights that nobody holds."""
FIRM_SHARE = 0.9
"""A priority is firm if it holds in this share of the simulation's draws."""
_LEADERS, _RIVALS = 5, 3  # lines in a sweep's chart
_FIRSTS = 5


class Baseline:
    """The study as it stands, which every variation is set against."""

    def __init__(self, loaded: LoadedStudy, method: str) -> None:
        self.loaded, self.study = loaded, loaded.study
        self.gauge = Gauge(method)
        self.panel = panel_of(self.study)
        self.reading = self.gauge.read(self.panel)
        self.order = np.lexsort((self.reading.ranks, ~self.reading.rated))

    def refs(self, chosen: Bools) -> list[str]:
        return [self.study.refs[row] for row in self.order[chosen[self.order]].tolist()]

    def rows(self, **columns: Sequence[Any]) -> list[Json]:
        model, everyone = self.panel.model, np.arange(len(self.study.refs))
        risk = model.assess(self.panel)
        # A method with a threshold of its own may say "act now" where the band does not.
        by_model = act_now_method(self.study.settings, self.gauge.method) == model.score_key
        columns = {
            "id": self.loaded.failure_mode_ids,
            "ref": self.study.refs,
            "name": self.loaded.labels.names,
            "flagged": self.study.flagged.tolist(),
            "overlooked": model.overlooked(self.panel, risk).tolist(),
            "band": band_keys(model, risk, everyone) if by_model else [None] * len(everyone),
            "rank": _ranks(self.reading.ranks),
            "act_now": self.reading.act_now.tolist(),
        } | columns
        return [
            {name: cells[row] for name, cells in columns.items()} for row in self.order.tolist()
        ]

    def first(self, is_first: Bools) -> Json:
        return {"first": self.refs(is_first)[:_FIRSTS], "first_count": int(is_first.sum())}

    def against(self, varied: Reading) -> Json:
        plain = self.reading
        return {
            **self.first(varied.first),
            "act_now": int(varied.act_now.sum()),
            "moved": int((varied.ranks != plain.ranks).sum()),
            "correlation": spearman(plain.scores, varied.scores),
            "joined": self.refs(varied.act_now & ~plain.act_now),
            "left": self.refs(plain.act_now & ~varied.act_now & varied.rated),
            "unrated": self.refs(plain.rated & ~varied.rated),
        }

    def read(self, study: Study) -> Reading:
        return self.gauge.read(panel_of(study))


def try_scenarios(base: Baseline, settings: Mapping[str, Any], report: Report) -> Json:
    readings, scenarios = [], []
    for scenario in settings["scenarios"]:
        weights = scenario["factor_weights"]
        readings.append(base.read(variants.with_weights(base.study, weights)))
        shares = normalise(np.array([weights[factor] for factor in FACTORS], dtype=float))
        scenarios.append(
            {
                "name": scenario["name"],
                "factor_weights": dict(zip(FACTORS, shares.tolist(), strict=True)),
                **base.against(readings[-1]),
            }
        )
        report(len(readings) / len(settings["scenarios"]))
    ranks = np.stack([reading.ranks for reading in readings], axis=1)
    act_now = np.stack([reading.act_now for reading in readings], axis=1)
    return {
        "failure_modes": base.rows(ranks=[_ranks(r) for r in ranks], act_now_in=act_now.tolist()),
        "plain": base.against(base.reading),
        "scenarios": scenarios,
        "tipped": base.refs(np.asarray((act_now != base.reading.act_now[:, None]).any(axis=1))),
    }


def sweep_settings(base: Baseline, settings: Mapping[str, Any], report: Report) -> Json:
    swept = []
    for parameter in sweeps.RANGES:
        swept.append(_sweep(base, parameter))
        report(len(swept) / len(sweeps.RANGES))
    deciding = Gauge(act_now_method(base.study.settings, base.gauge.method))
    tipped = [sweeps.tipped_within(base.panel, deciding, f, WEIGHT_REACH) for f in FACTORS]
    return {
        "failure_modes": base.rows(),
        "sweeps": swept,
        "bounds": [
            {
                "key": key,
                "current": key == base.study.settings.grey_bounds,
                **base.against(base.read(variants.with_bounds(base.study, key))),
            }
            for key in GREY_BOUNDS
        ],
        "tipped": base.refs(np.any(tipped, axis=0)),
    }


def _sweep(base: Baseline, parameter: str) -> Json:
    sweep = sweeps.sweep(base.panel, base.gauge, parameter)
    # The leaders of today, and then any others that come first somewhere along the way.
    rated = base.order[base.reading.rated[base.order]]
    rivals = rated[_LEADERS:][(sweep.ranks == 1).any(axis=0)[rated[_LEADERS:]]]
    followed = [*rated[:_LEADERS], *rivals[:_RIVALS]]
    return {
        "parameter": parameter,
        "current": sweep.current,
        "first_holds": list(sweep.first_holds),
        "act_now_holds": list(sweep.act_now_holds),
        "points": [
            {
                "value": value,
                "act_now": int(act_now.sum()),
                "moved": int((ranks != base.reading.ranks).sum()),
                **base.first(ranks == 1),
            }
            for value, ranks, act_now in zip(
                sweep.values.tolist(), sweep.ranks, sweep.act_now, strict=True
            )
        ],
        "lines": [
            {"ref": base.study.refs[row], "ranks": sweep.ranks[:, row].tolist()} for row in followed
        ],
    }


def leave_members_out(base: Baseline, settings: Mapping[str, Any], report: Report) -> Json:
    plain, raters = base.reading, variants.raters(base.study)
    counters = [
        Gauge(key) for key in base.study.settings.thresholds if key in base.panel.model.methods
    ]

    def counts(panel: Panel) -> Json:
        return {"act_now_by": {g.method: int(g.read(panel).act_now.sum()) for g in counters}}

    members, tipped, alone = [], np.zeros_like(plain.act_now), np.zeros_like(plain.act_now)
    for member in raters:
        panel = panel_of(variants.without_member(base.study, member))
        reading = base.gauge.read(panel)
        # Losing its only rater does not make a hazard less urgent.
        tipped |= (reading.act_now != plain.act_now) & reading.rated & plain.rated
        alone |= plain.rated & ~reading.rated
        members.append(
            {
                "member": base.study.members[member].key,
                "name": base.loaded.labels.members[member],
                **base.against(reading),
                **counts(panel),
            }
        )
        report(len(members) / len(raters))
    return {
        "failure_modes": base.rows(),
        "plain": base.against(plain) | counts(base.panel),
        "members": members,
        "tipped": base.refs(tipped),
        "rated_alone": base.refs(alone),
    }


def with_simulation(rows: Sequence[Json], order: Sequence[int], simulation: Simulation) -> Json:
    """`rows` are a Baseline's, and `order` gives the study's row for each."""
    columns = {
        **{f"p{p}": _ranks(r) for p, r in zip(PERCENTILES, simulation.percentiles, strict=True)},
        "top_share": simulation.top_share.tolist(),
        "act_now_share": simulation.act_now_share.tolist(),
    }
    filled = [
        row | {name: cells[index] if row["rank"] else None for name, cells in columns.items()}
        for row, index in zip(rows, order, strict=True)
    ]
    return {"failure_modes": filled, "tipped": [row["ref"] for row in filled if _wavers(row)]}


def _wavers(row: Json) -> bool:
    if row["rank"] is None:
        return False
    holds = row["act_now_share"] if row["act_now"] else 1 - row["act_now_share"]
    return bool(round(holds, 9) < FIRM_SHARE)


def _ranks(ranks: Ints) -> list[int | None]:
    return [rank or None for rank in ranks.tolist()]
