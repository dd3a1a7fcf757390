"""Small study files under any risk model."""

from apps.scoring.risk_models import RISK_MODELS


def small_study(risk_model, *rows, **settings):
    """Each row lists its members' ratings, each in the order of the model's factors."""
    factors, members = RISK_MODELS[risk_model].factor_keys, "ABC"[: max(map(len, rows))]
    return {
        "format": "fmea-study",
        "version": 2,
        "name": "Press shop",
        "settings": {"risk_model": risk_model, **settings},
        "members": [{"id": key, "name": f"Member {key}"} for key in members],
        "failure_modes": [
            {
                "ref": str(ref),
                "name": f"Danger {ref}",
                "ratings": {
                    key: dict(zip(factors, levels, strict=True))
                    for key, levels in zip(members, row, strict=False)
                },
            }
            for ref, row in enumerate(rows, start=1)
        ],
    }
