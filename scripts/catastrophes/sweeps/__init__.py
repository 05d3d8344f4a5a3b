"""What the paper and users' studies share: grid → scenarios → τ and ν. Start at `plan`."""
