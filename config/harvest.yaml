# A constant harvest and demographic noise, from catastrophes to noise; see docs/discussion.md.
figures: []
output: runs/harvest
budget: 0.5 # the longest lives are left to the solver

studies:
  # How does the safe harvest change as catastrophes become noise of the same variance?
  safe_harvest:
    r: 0.5
    K: 500
    lambda: 0.05
    f: 0.2
    compare: diffusion_limit
    alpha: [1, 4, 16, 64]
    demographic: [0, 1, 4]
    harvest: 0 # asks for maximum_harvest.csv
    x0: 500
    horizons: 100
    trials: 1000

  # Do catastrophes stay the greater risk under demographic noise? Figure 3D, and a smaller K.
  ordering:
    r: 1
    K: [30, 100, 1000, 1e4]
    lambda: [0.06, 0.1, 0.2, 0.4]
    f: 0.01
    compare: diffusion_limit
    demographic: [0, 1]
    x0: 10
    horizons: 100
    trials: 1000
