from django.apps import AppConfig


class ReuseConfig(AppConfig):
    name = "apps.reuse"

    def ready(self) -> None:
        from apps.results.signals import result_stored
        from apps.reuse.proven import keep_proven_actions

        result_stored.connect(keep_proven_actions)
