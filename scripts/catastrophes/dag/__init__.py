"""What the rules' jobs are made of, whichever product they serve.

Planning expands a config into *cells*, each one model with one thing to simulate (`cells`), and
orders their trials as *shards*, files that are named by what they hold (`requests`, `shards`,
`archives`). What it finds is stored as *plans* (`plans`). One job computes a *batch* of shards
(`batches`). Another calls the function that its rule names, to make tables or a figure (`build`).
"""
