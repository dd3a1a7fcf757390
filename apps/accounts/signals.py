from django.dispatch import Signal

# Sent with `user`, inside the transaction that creates them.
first_administrator_created = Signal()
