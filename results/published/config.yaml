# The paper, arXiv:1707.04668. Every key is described in config/README.md.
# Values marked "ours" are not stated in the paper; docs/paper.md gives the reasons.

seed: 1707
scheme: exact # or: paper
dt: 0.01 # time step of the paper's scheme
trial_scale: 1 # multiplies every trial count
budget: null # CPU seconds per extinction cell; null is 120, or 3600 in the paper's scheme
shard_seconds: 60 # costlier cells are cut into several shards
batch_seconds: 10 # of shards in one job; the cluster profiles raise it
output: . # receives results/ and figures/
figures: [figure1, figure2, figure3, supplementary1, supplementary2, audit]

studies:
  figure3b:
    r: 0.68
    K: 6800
    lambda: 0.1
    sigma: 1
    compare: diffusion_limit
    alpha: {from: 1, to: 500, points: 10, spacing: log} # the count is ours
    jump_growth: true
    x0: 10 # ours
    trials: 5000 # ours
  figure3c:
    r: 1
    K: {from: 100, to: 1e4, points: 10, spacing: log} # ours, as in 3D
    lambda: 0.1
    f: 0.01
    compare: diffusion_limit
    x0: 10
    trials: 5000
  figure3d:
    r: 1
    K: {from: 100, to: 1e4, points: 10, spacing: log}
    lambda: {from: 0.06, to: 0.4, points: 8} # the count is ours
    f: 0.01
    compare: diffusion_limit
    x0: 10
    trials: 5000
    fit_points: 5
  supplementary1:
    r: 1
    K: 1e4
    lambda: 0.1
    f: 0.01
    compare: diffusion_limit # ours
    x0: [1, 1.5, 3, 10, 30, 100, 300, 1000, 3000, 1e4] # ours
    trials: 500
  supplementary2b:
    r: 1
    K: 1000 # ours
    lambda: {from: 0.065, to: 0.195, points: 9} # the count is ours
    f: 0.01
    compare: equal_mean
    x0: 10 # ours
    trials: 5000
  supplementary2b_inset:
    r: 1
    K: {from: 100, to: 1e4, points: 7, spacing: log} # ours
    lambda: 0.13
    f: 0.01
    compare: equal_mean
    x0: 10 # ours
    trials: 5000

panels: # x0, duration, points and bins are ours, but for the duration of 3A
  figure1:
    r: 1
    K: 1e4
    lambda: 0.07
    f: 0.01
    sigma: 0.53
    x0: 10
    duration: 50
    points: 1000
  figure2:
    r: 1
    K: 1e4
    lambda: 0.1
    f: 0.0012
    x0: 10
    duration: 300
    points: 300
    trials: 5e5
    beta: {from: 0.01, to: 1000, points: 51, spacing: log}
    simulated_beta: [1, 3, 10, 30, 100] # ours; smaller β relax too slowly
    beta_trials: 1e5
  figure3a:
    r: 0.68
    K: 6800
    lambda: 0.1
    sigma: 0.8
    alpha: [1, 2.94, 8.66, 25.49, 75]
    x0: 10
    duration: 300
    trials: 1e6
    bins: 140
  supplementary2a:
    r: 1
    K: 1e4
    lambda: 0.1
    f: 0.0012
    x0: 10
    threshold: 1
    duration: 150
    points: 150
    trials: 5e5
  audit: # not in the paper
    r: 1
    f: 0.01
    x0: 10
    threshold: 1
    bias_K: 100
    bias_lambda: 0.4
    dt: [0.0003, 0.001, 0.003, 0.01, 0.03]
    trials: 1e5
    fit_lambda: [0.06, 0.4]
    fit_from: 100
    fit_K: {from: 1e3, to: 1e12, points: 37, spacing: log}
    map_lambda: {from: 0.04, to: 0.5, points: 24}
    map_K: {from: 80, to: 1e5, points: 40, spacing: log}
