"""Messages of DRF's that its Turkish catalogue lacks. Naming them here puts them in ours."""

from django.utils.translation import gettext_noop

gettext_noop("A valid biginteger is required.")
gettext_noop("Integer value too large to convert to float")
