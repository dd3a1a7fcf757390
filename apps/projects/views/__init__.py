"""The pages of a project before rating starts."""
