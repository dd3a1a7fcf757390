from apps.library.models.criteria import ActionCriterion, CompetenceCriterion, LibraryCriterion
from apps.library.models.hazards import Hazard
from apps.library.models.knowledge import Attempt, Question
from apps.library.models.people import Profile, SavedExpert
from apps.library.models.risk_models import SavedModel
from apps.library.models.scales import Scale, ScaleLevel

__all__ = [
    "ActionCriterion",
    "Attempt",
    "CompetenceCriterion",
    "Hazard",
    "LibraryCriterion",
    "Profile",
    "Question",
    "SavedExpert",
    "SavedModel",
    "Scale",
    "ScaleLevel",
]
