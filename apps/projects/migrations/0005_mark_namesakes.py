from collections import defaultdict
from typing import Any
from unicodedata import combining, normalize

from django.db import migrations


def plain(text: str) -> str:
    decomposed = normalize("NFKD", " ".join(text.split()).casefold().replace("ı", "i"))
    return "".join(each for each in decomposed if not combining(each))


def mark_namesakes(apps: Any, editor: Any) -> None:
    members = apps.get_model("projects", "Member").objects.using(editor.connection.alias)
    by_name = defaultdict(list)
    for member in members.all():
        by_name[member.project_id, plain(member.name)].append(member)
    for namesakes in by_name.values():
        titles = [plain(member.title) for member in namesakes]
        for member in namesakes if len(namesakes) > 1 else ():
            is_enough = member.title and titles.count(plain(member.title)) == 1
            members.filter(pk=member.pk).update(mark=member.title if is_enough else member.key)


class Migration(migrations.Migration):
    dependencies = [("projects", "0004_namesakes_and_former_guests")]

    operations = [migrations.RunPython(mark_namesakes, migrations.RunPython.noop)]
