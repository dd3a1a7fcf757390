"""The ways in which a project can judge its risks."""

from apps.scoring.risk_models.base import RiskModel
from apps.scoring.risk_models.hybrid import Hybrid

RISK_MODELS: dict[str, type[RiskModel]] = {model.key: model for model in (Hybrid,)}
