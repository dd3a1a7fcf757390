"""Reading a study file: bytes to a checked `StudyFile`. Nothing here touches the database."""
