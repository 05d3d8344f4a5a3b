# Everything at a fiftieth of the trials, away from the committed outputs.
trial_scale: 0.02
output: runs/quick
