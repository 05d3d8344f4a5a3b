"""A whole run, across the products.

Before any job, `startup` validates the config, has `pipeline` expand it into plans and batches, and
gives the rules a `Run` (`tasks`). Start reading there. `invocation` says how Snakemake was called,
and `freshness` stands in for its records where they are lost.

The last jobs compare the results with theory (`verification`) and with the published tables
(`reproduction`), and write the page (`summary`). `pruning` removes the shards that are unused.
"""
