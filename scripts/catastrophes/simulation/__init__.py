"""Monte Carlo trials of a cell. Any edit in this folder invalidates every shard."""
