# The whole paper with its own time-stepping: Bernoulli–Euler and Milstein at dt = 0.01.
scheme: paper
shard_seconds: 600 # long trials: small shards would leave many lanes idle
output: runs/paper-scheme
