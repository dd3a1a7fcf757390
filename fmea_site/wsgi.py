import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from apps.core.collector import collect_seldom

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")
application = get_wsgi_application()

# Importing the views and indexing their routes takes a second, which no visitor should wait for.
reverse("rating:status", args=[1])
# What is loaded by now stays, and a full collection that went through it would stall every thread.
gc.collect()
gc.freeze()
collect_seldom()
