LARGEST_ID = 2**63 - 1


def is_id(value: object) -> bool:
    """A number past 64 bits would overflow SQLite's driver in an IN list."""
    return type(value) is int and 0 < value <= LARGEST_ID
