"""The serializers of `ratings`. O, S and D are written as in a study file."""

from rest_framework import serializers

from apps.api.paging import ListQuery
from apps.api.serializers import Id, Level, Query, Reply, Strict, batch, numbers, texts
from apps.core import limits

_SCORES = "By action criterion: 0, 0.25, 0.5, 0.75 or 1."
_HIDDEN = "What is answered but not shown: on a paper form, or by an earlier holder of the seat."


class LevelsSerializer(Strict):
    O = Level(allow_null=True)  # noqa: E741
    S = Level(allow_null=True)
    D = Level(allow_null=True)
    note = serializers.CharField(allow_blank=True, max_length=limits.TEXT_LENGTH, default="")


class InRound(Strict):
    round = serializers.IntegerField(
        min_value=1, required=False, help_text="The number of the round that this answers."
    )


class RatingSerializer(LevelsSerializer, InRound):
    pass


class BatchedRatingSerializer(LevelsSerializer):
    failure_mode = Id()


class RatingBatchSerializer(InRound):
    ratings = batch(BatchedRatingSerializer())


class ActionRatingSerializer(InRound):
    scores = numbers(help_text=_SCORES)


class BatchedActionRatingSerializer(Strict):
    action = Id()
    scores = numbers(help_text=_SCORES)


class ActionRatingBatchSerializer(InRound):
    ratings = batch(BatchedActionRatingSerializer())


class SavedSerializer(Reply):
    saved = serializers.IntegerField()


class OwnLevels(LevelsSerializer):
    answered = serializers.BooleanField(
        help_text="False if you have not answered, or only in a round before the open one."
    )
    hidden = texts(help_text=_HIDDEN)


class MyRatingSerializer(OwnLevels):
    failure_mode = Id()


class MyRatingAfterSerializer(OwnLevels):
    action = Id()


class MyActionRatingSerializer(BatchedActionRatingSerializer):
    hidden = texts(help_text=_HIDDEN)


class Ballot(Reply):
    member = Id(source="member_id", allow_null=True, help_text="Null if anonymous.")
    rater = serializers.CharField(help_text="A name or, if anonymous, a number for this row only.")
    is_own = serializers.BooleanField()
    from_paper = serializers.BooleanField()


class RevealedScoresSerializer(Ballot):
    scores = numbers(source="values")


class RevealedRatingAfterSerializer(Ballot):
    O = Level(source="values.O", allow_null=True)  # noqa: E741
    S = Level(source="values.S", allow_null=True)
    D = Level(source="values.D", allow_null=True)
    note = serializers.CharField()


class RevealedRatingSerializer(RevealedRatingAfterSerializer):
    round = serializers.IntegerField()
    counts = serializers.BooleanField(help_text="False once they have answered in a later round.")


class FailureModeRatingsSerializer(Reply):
    failure_mode = Id()
    ratings = RevealedRatingSerializer(many=True)


class ActionRatingsSerializer(Reply):
    action = Id()
    ratings = RevealedScoresSerializer(many=True)
    ratings_after = RevealedRatingAfterSerializer(many=True)


class RaterQuery(Query):
    paper_of = Id(required=False, help_text="For a facilitator: the member whose paper form it is.")


class RaterListQuery(RaterQuery, ListQuery):
    pass


class RatingsQuery(ListQuery):
    failure_mode = Id(source="pk", required=False)


class ActionRatingsQuery(ListQuery):
    action = Id(source="pk", required=False)
    failure_mode = Id(required=False)
