"""Bringing a worksheet into a project that exists: first the plan, then the writes."""
