from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_receipt"),
    ]

    operations = [
        migrations.AddField(
            model_name="change",
            name="workplace_id",
            field=models.BigIntegerField(db_index=True, null=True),
        ),
    ]
