from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("actions", "0011_incidents"),
    ]

    operations = [
        migrations.AddField(
            model_name="tally",
            name="later",
            field=models.JSONField(default=list),
        ),
    ]
