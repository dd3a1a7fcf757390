from django.dispatch import Signal

rater_left = Signal()
"""Sent with the running `edit` once a member can rate no more, for the apps that wait for them."""

rated_after_action = Signal()
"""Sent with the running `edit` once a member's final `rating` after an `action` is saved."""

chains_joined = Signal()
"""Sent with the running `edit` once saved `chains` have come under a shared failure mode."""
