"""From a config to cells, shards and the tables and figures built from them."""
