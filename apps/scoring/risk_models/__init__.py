"""The ways in which a project can judge its risks."""

from apps.scoring.risk_models.action_priority import ActionPriority
from apps.scoring.risk_models.base import RiskModel
from apps.scoring.risk_models.classic import Classic
from apps.scoring.risk_models.hybrid import Hybrid
from apps.scoring.risk_models.products import FineKinney, Matrix

RISK_MODELS: dict[str, type[RiskModel]] = {
    model.key: model for model in (Hybrid, Classic, ActionPriority, FineKinney, Matrix)
}
