"""Every read of a project, its team, its worksheet and its comparisons."""
