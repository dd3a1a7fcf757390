from django.apps import AppConfig


class ProjectsConfig(AppConfig):
    name = "apps.projects"

    def ready(self) -> None:
        from apps.library.knowledge import paper_marked
        from apps.projects.services.competence import count_new_test_result

        paper_marked.connect(count_new_test_result)
