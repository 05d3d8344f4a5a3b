"""A fit in words. Start at `section`."""
