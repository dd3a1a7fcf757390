from django.db import migrations

from apps.library import starter


class Migration(migrations.Migration):
    dependencies = [("library", "0001_initial")]
    operations = [migrations.RunPython(starter.load, migrations.RunPython.noop)]
