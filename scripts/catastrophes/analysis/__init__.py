"""From shards and theory to tables; `build` lists which function makes which."""
