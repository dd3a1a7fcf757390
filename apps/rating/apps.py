from django.apps import AppConfig


class RatingConfig(AppConfig):
    name = "apps.rating"

    def ready(self) -> None:
        from apps.projects.signals import chains_joined
        from apps.rating.services.sharing import admit_chains

        chains_joined.connect(admit_chains)
