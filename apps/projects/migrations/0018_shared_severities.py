from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0017_packed_results"),
    ]

    operations = [
        migrations.AddField(
            model_name="agreedrating",
            name="severity_only",
            field=models.BooleanField(db_default=False, default=False, editable=False),
        ),
        migrations.AddField(
            model_name="failuremode",
            name="joined_at",
            field=models.DateTimeField(blank=True, editable=False, null=True),
        ),
        migrations.AddField(
            model_name="rating",
            name="severity_only",
            field=models.BooleanField(db_default=False, default=False, editable=False),
        ),
    ]
