from django.apps import AppConfig


class ActionsConfig(AppConfig):
    name = "apps.actions"

    def ready(self) -> None:
        from apps.actions.services.rerating import hand_in, stop_waiting
        from apps.projects.signals import rated_after_action, rater_left

        rated_after_action.connect(hand_in)
        rater_left.connect(stop_waiting)
