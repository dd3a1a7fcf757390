from typing import Any

from django.apps import AppConfig


class ActionsConfig(AppConfig):
    name = "apps.actions"

    def ready(self) -> None:
        from apps.actions.services.rerating import stop_waiting
        from apps.projects.editing import Edit
        from apps.projects.signals import rater_left

        def on_leaving(edit: Edit, **_signal: Any) -> None:
            stop_waiting(edit)

        rater_left.connect(on_leaving, weak=False)
