"""Forms that only collect input. Every rule is in a service."""
