"""One module for each group of routes: its serializers, then its views."""
