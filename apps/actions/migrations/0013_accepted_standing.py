from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("actions", "0012_later_tallies"),
    ]

    operations = [
        migrations.AddField(
            model_name="acceptance",
            name="given_for",
            field=models.JSONField(blank=True, editable=False, null=True),
        ),
    ]
