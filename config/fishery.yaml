# How does the best way to fish move from catastrophes to noise? See docs/discussion.md.
figures: []
output: runs/fishery
budget: 0.2 # one population is solved exactly, so only short lives are simulated, as a check

studies:
  effort: &shared # take the same share E of the stock, whatever its size
    equations:
      X: r*X*(1 - X/K) - E*X
    parameters:
      r: 1
      K: 1000
      E: {from: 0.05, to: 0.95, points: 19} # below r, or the stock is fished out at once
    averages:
      yield: E*X # the catch in a unit of time, while the stock lasts
    optimise:
      parameter: E
      maximise: yield # for the catch of a whole life: yield * tau
    lambda: 0.1 # about every ten years...
    f: 0.1 # ...a die-off leaves a tenth of the fish
    x0: 500
    threshold: 1
    compare: diffusion_limit
    alpha: [1, 10, 100]
    horizons: 200
    trials: 400

  escapement: # leave b fish, and soon catch all above that
    <<: *shared # all the other keys are those above
    equations:
      X: r*X*(1 - X/K) - 10*max(X - b, 0)
    parameters:
      r: 1
      K: 1000
      b: {from: 50, to: 950, points: 19}
    averages:
      yield: 10*max(X - b, 0)
    optimise:
      parameter: b
      maximise: yield
