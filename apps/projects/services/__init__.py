"""Every write to a project, its team, its worksheet and its comparisons."""
