import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_workplaces"),
        ("projects", "0010_structure"),
        ("workplaces", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="activity_code",
            field=models.CharField(blank=True, max_length=200, verbose_name="activity code"),
        ),
        migrations.AddField(
            model_name="project",
            name="belongs_to",
            field=models.ForeignKey(
                blank=True,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="projects",
                to="workplaces.workplace",
                verbose_name="belongs to",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="logo",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="core.image",
                verbose_name="logo",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="people",
            field=models.JSONField(blank=True, default=list, verbose_name="people and their roles"),
        ),
        migrations.AddField(
            model_name="project",
            name="registration_number",
            field=models.CharField(blank=True, max_length=200, verbose_name="registration number"),
        ),
    ]
