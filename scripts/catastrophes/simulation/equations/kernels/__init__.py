"""The code that numba compiles for equations. Start at `trials.run_trials`."""
