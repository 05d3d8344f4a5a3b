# Does τ still rise from catastrophes to noise under other laws of growth? See docs/discussion.md.
# To try a law of your own, copy the last study and change its equation.
figures: []
output: runs/growth-laws
budget: 0.2 # one population is solved exactly, so only short lives are simulated, as a check

studies:
  theta_logistic: &shared # θ = 1 is the paper's model
    equations:
      X: X*(1 - (X/K)^theta)
    parameters:
      K: &sizes [1000, 1e4] # a grid of K asks for the exponent ν of τ ~ K^ν
      theta: [0.5, 1, 3]
    lambda: [0.05, 0.1, 0.2, 0.4, 0.8]
    f: 0.02
    x0: 100
    threshold: 1
    compare: diffusion_limit
    alpha: [1, 10, 100]
    horizons: 200
    trials: 400

  gompertz: # growth per head has no bound as the population falls
    <<: *shared # all the other keys are those above
    equations:
      X: 0.15*X*ln(K/X)
    parameters: {K: *sizes}

  allee: # fewer than 5 cannot replace themselves
    <<: *shared
    equations:
      X: X*(1 - X/K)*(X - 5)/(X + 5)
    parameters: {K: *sizes}
