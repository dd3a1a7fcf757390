from importlib import import_module

from django.contrib.admin import apps as admin_apps
from django.db.models.signals import post_migrate


class PanelConfig(admin_apps.SimpleAdminConfig):
    """Django's admin with our site, and none of the pages that other packages would register."""

    default = False
    default_site = "apps.backoffice.site.Panel"

    def ready(self) -> None:
        from apps.backoffice.roles import keep_specialist_group

        super().ready()
        import_module("apps.backoffice.admin")
        # This app is listed after ours, so by then their permissions exist.
        post_migrate.connect(keep_specialist_group, sender=self)
