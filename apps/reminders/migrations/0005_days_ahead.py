from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reminders", "0004_reminder_basis"),
    ]

    operations = [
        migrations.AddField(
            model_name="reminderbasis",
            name="ahead",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="reminderbasis",
            name="day",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="reminderbasis",
            name="last_day",
            field=models.DateField(null=True),
        ),
    ]
