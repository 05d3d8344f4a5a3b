"""What a run is made of: cells, shards and plans. Knows no product."""
