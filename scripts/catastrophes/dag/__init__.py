"""What any run is made of, whichever product it serves.

Planning expands a config into *cells*, each one model with one thing to simulate (`cells`), and
orders their trials as *shards*, files that are named by what they hold (`requests`, `shards`,
`archives`). One job computes a *batch* of shards (`batches`). Another builds a table or a figure
from them (`build`, `samples`), and leaves a *receipt* of what it used (`receipts`).

Every job gets its settings as a *plan*, so start reading at `plans`.
"""
