"""A fit's result in words. Start with `section.py`, which puts the sentences in order.

A sentence that would be the same for any counts is left out, and what the user assumed is never
told as found.
"""
