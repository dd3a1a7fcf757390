"""The serializers of `ratings`. Factors and levels are written as in a study file."""

from rest_framework import serializers

from apps.api.paging import ListQuery
from apps.api.serializers import ByFactor, Id, Query, Reply, Strict, batch, numbers, texts
from apps.core import limits
from apps.rating.models import Kind

_SCORES = "By action criterion: 0, 0.25, 0.5, 0.75 or 1."
_HIDDEN = "What is answered but not shown: on a paper form, or by an earlier holder of the seat."


class LevelsSerializer(ByFactor, Strict):
    note = serializers.CharField(allow_blank=True, max_length=limits.TEXT_LENGTH, default="")


class InRound(Strict):
    round = serializers.IntegerField(
        min_value=1, required=False, help_text="The number of the round that this answers."
    )


class Based(Strict):
    basis = serializers.CharField(
        required=False,
        max_length=limits.KEY_LENGTH,
        help_text="Marks the scale and the wording. Send back what you read, and the answer is "
        "refused if either has changed since.",
    )


class RatingSerializer(LevelsSerializer, InRound, Based):
    pass


class RatingAfterSerializer(LevelsSerializer, Based):
    pass


class BatchedRatingSerializer(LevelsSerializer, Based):
    failure_mode = Id()


class RatingBatchSerializer(InRound):
    ratings = batch(BatchedRatingSerializer())


class ActionRatingSerializer(InRound, Based):
    scores = numbers(help_text=_SCORES)


class BatchedActionRatingSerializer(Based):
    action = Id()
    scores = numbers(help_text=_SCORES)


class ActionRatingBatchSerializer(InRound):
    ratings = batch(BatchedActionRatingSerializer())


class SavedSerializer(Reply):
    saved = serializers.IntegerField()


class Own(Based):
    answered = serializers.BooleanField(
        help_text="False if you have not answered, or only in a round before the open one."
    )
    hidden = texts(help_text=_HIDDEN)
    withdrawn = serializers.BooleanField(help_text="You withdrew your vote in the open round.")


class MyRatingSerializer(LevelsSerializer, Own):
    failure_mode = Id()


class MyRatingAfterSerializer(LevelsSerializer, Own):
    action = Id()


class MyActionRatingSerializer(BatchedActionRatingSerializer, Own):
    pass


class Ballot(Reply):
    member = Id(source="member_id", allow_null=True, help_text="Null if anonymous.")
    rater = serializers.CharField(help_text="A name or, if anonymous, a number for this row only.")
    is_own = serializers.BooleanField()
    from_paper = serializers.BooleanField()


class RevealedScoresSerializer(Ballot):
    scores = numbers(source="values")
    round = serializers.IntegerField(allow_null=True, help_text="Null if given outside a round.")


class RevealedRatingAfterSerializer(ByFactor, Ballot):
    levels_in = "values"
    note = serializers.CharField()


class RevealedRatingSerializer(RevealedRatingAfterSerializer):
    round = serializers.IntegerField()
    counts = serializers.BooleanField(help_text="False once they have answered in a later round.")


class FailureModeRatingsSerializer(Reply):
    failure_mode = Id()
    ratings = RevealedRatingSerializer(many=True)


class ActionRatingsSerializer(Reply):
    action = Id()
    ratings = RevealedScoresSerializer(many=True, help_text="Each member's latest, which counts.")
    earlier_ratings = RevealedScoresSerializer(many=True)
    ratings_after = RevealedRatingAfterSerializer(many=True)


class MissedAnswerSerializer(Reply):
    failure_mode = Id(source="failure_mode.pk")
    action = Id(source="action.pk", allow_null=True)
    kind = serializers.ChoiceField(Kind.values)
    round = serializers.IntegerField(allow_null=True, help_text="Null for a rating afterwards.")
    reason = serializers.CharField(help_text="`late` or `incomplete`.")
    member = Id(source="member.pk", allow_null=True, help_text="Null if anonymous.")
    values = serializers.JSONField(allow_null=True, help_text="Null unless it is your own.")
    is_outstanding = serializers.BooleanField(help_text="Not answered again, nor approved since.")


class RaterQuery(Query):
    paper_of = Id(required=False, help_text="For a facilitator: the member whose paper form it is.")


class RaterListQuery(RaterQuery, ListQuery):
    pass


class RatingsQuery(ListQuery):
    failure_mode = Id(source="pk", required=False)


class ActionRatingsQuery(ListQuery):
    action = Id(source="pk", required=False)
    failure_mode = Id(required=False)
