"""A whole run, across the products.

Before any job, `startup` validates the config, has `pipeline` gather every product's plans, and
gives the rules a `Run` (`tasks`). Start reading there. `invocation` says how Snakemake was called.

The last jobs compare the results with theory (`verification`) and with the published tables
(`reproduction`), check that the outputs belong together (`chain`), and write the page (`summary`).
`retiring` and `pruning` remove what the config no longer uses.
"""
