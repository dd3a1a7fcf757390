from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class ExchangeConfig(AppConfig):
    name = "apps.exchange"

    def ready(self) -> None:
        from apps.exchange.example_studies import hand_over_examples

        user_logged_in.connect(hand_over_examples)
