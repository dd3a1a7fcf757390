import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")
application = get_wsgi_application()

# Importing the views and indexing their routes takes a second, which no visitor should wait for.
reverse("rating:status", args=[1])
# What is loaded by now stays, and a full collection that went through it would stall every thread.
gc.collect()
gc.freeze()
gc.set_threshold(20_000)  # or one request alone sets off several collections
