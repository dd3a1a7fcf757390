"""A project's risk model, as a client needs it to ask for ratings and to show a band."""

from rest_framework import serializers

from apps.api.serializers import Level, Reply


class FactorLevelSerializer(Reply):
    rating = Level(help_text="What to send for this level.")
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.FloatField()
    description = serializers.CharField()


class WordedFactorSerializer(Reply):
    key = serializers.CharField(help_text="Its key in a rating.")
    name = serializers.CharField()
    question = serializers.CharField()
    levels = FactorLevelSerializer(many=True, help_text="From harmless to worst.")


class WordedBandSerializer(Reply):
    key = serializers.CharField(help_text="As in a result's `risk.band` and `today.band`.")
    name = serializers.CharField()
    colour = serializers.CharField(help_text="A name from a fixed palette, such as `dark_red`.")
    response = serializers.CharField()
    days = serializers.IntegerField(allow_null=True, help_text="To act in. Null: no deadline.")
    act_now = serializers.BooleanField()
    lowest = serializers.FloatField(help_text="Where it starts, if the model `has_own_levels`.")


class WordedModelSerializer(Reply):
    key = serializers.CharField()
    name = serializers.CharField(source="title")
    explanation = serializers.CharField()
    score_name = serializers.CharField()
    low_is_urgent = serializers.BooleanField(source="rules.low_is_urgent")
    has_own_levels = serializers.BooleanField(source="rules.has_own_levels")
    threshold = serializers.FloatField(
        allow_null=True, help_text="Where “act now” starts. Null if scores are letters."
    )
    flag_from = serializers.FloatField(
        source="rules.flag_from", help_text="One severity this high flags a failure mode."
    )
    factors = WordedFactorSerializer(many=True)
    bands = WordedBandSerializer(many=True, source="band_list", help_text="The worst first.")
