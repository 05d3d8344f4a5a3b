"""The fits of a run: from a file of counts to tables, figures and the page.

Start with `results.py`, which says what is known of one series. `gathering.py` reads the file and
`plan.py` orders two shards for each series: its posterior (`shards.py`), and its result
(`answering.py`, stored by `answer_shards.py`). `tables.py`, `text/` and `figures/` only present
results, and the Python API presents the same ones.
"""
