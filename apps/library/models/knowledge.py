from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.library.starter import in_readers_language

PASS_MARK = 50
_LENGTH = 500


class Question(models.Model):
    text = models.TextField(_("question"), max_length=_LENGTH)
    right_answer = models.TextField(_("right answer"), max_length=_LENGTH)
    wrong_answer_1 = models.TextField(_("wrong answer"), max_length=_LENGTH)
    wrong_answer_2 = models.TextField(_("second wrong answer"), max_length=_LENGTH, blank=True)
    wrong_answer_3 = models.TextField(_("third wrong answer"), max_length=_LENGTH, blank=True)
    in_use = models.BooleanField(_("asked in the test"), default=True)

    class Meta:
        verbose_name = _("test question")
        verbose_name_plural = _("test questions")
        ordering = ["id"]

    def __str__(self) -> str:
        return in_readers_language(self.text)

    def clean(self) -> None:
        if len(set(self.answers)) < len(self.answers):
            raise ValidationError(_("Two of the answers are the same."))

    @property
    def answers(self) -> list[str]:
        wrong = [self.wrong_answer_1, self.wrong_answer_2, self.wrong_answer_3]
        return [answer for answer in [self.right_answer, *wrong] if answer]


class Attempt(models.Model):
    """One sitting. It keeps its own copy of the questions, so editing the bank changes no mark."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", verbose_name=_("person")
    )
    # [{"text": …, "answers": [shuffled], "right": index}]
    paper = models.JSONField(editable=False)
    score = models.PositiveSmallIntegerField(_("score"), null=True)
    started_at = models.DateTimeField(_("started"), default=timezone.now)
    finished_at = models.DateTimeField(_("finished"), null=True)

    class Meta:
        verbose_name = _("test result")
        verbose_name_plural = _("test results")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                name="one_open_attempt", fields=["user"], condition=Q(score=None)
            ),
            models.CheckConstraint(name="score_out_of_100", condition=Q(score__lte=100)),
        ]

    def __str__(self) -> str:
        return str(self.user)

    @property
    def passed(self) -> bool:
        return self.score is not None and self.score >= PASS_MARK
