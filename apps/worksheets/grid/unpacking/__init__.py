"""Opens workbooks and Word documents in a process of its own, without Django.

A damaged file can make calamine ask for more memory than there is, and Rust answers that by
aborting: no exception to catch.
"""
