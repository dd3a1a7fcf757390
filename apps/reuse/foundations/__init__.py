"""A project that was started from an approved revision, and follows that foundation by choice."""
