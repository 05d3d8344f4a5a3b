# How fast should cells switch into a state that catastrophes spare? See docs/discussion.md.
# Active cells A grow, and fall dormant at rate s. Dormant cells B wake at rate w and die at rate m.
figures: []
output: runs/bet-hedging

studies:
  best_switching: &shared # small and harsh, so that even the longest life can be simulated
    equations:
      A: A*(1 - (A + B)/K) - s*A + w*B
      B: s*A - (w + m)*B
    parameters:
      s: {from: 0.03125, to: 8, points: 17, spacing: log}
      K: 50
      w: 0.1
      m: 0.4
    optimise:
      parameter: s
      maximise: tau
    lambda: 0.4
    f: {A: 0.01, B: 1} # 1 spares a population
    x0: {A: 50, B: 1}
    threshold: 5
    extinct: total # the colony lives while A + B is above the threshold
    compare: diffusion_limit
    alpha: [1, 10, 100]
    horizons: 10
    trials: 10000

  rare_switching: # a larger colony with a small refuge: is noise still the lesser risk?
    <<: *shared # all the other keys are those above
    parameters:
      s: [0, 0.0003, 0.001, 0.002, 0.003]
      K: 1000
      w: 0.1
      m: 0.1
    optimise: null
    lambda: [0.2, 0.3, 0.4]
    x0: {A: 100, B: 1}
    trials: 4000
