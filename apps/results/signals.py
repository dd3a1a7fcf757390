from django.dispatch import Signal

result_stored = Signal()
"""Sent with `project_id`, its `model` and the new `document`, inside the storing transaction."""
