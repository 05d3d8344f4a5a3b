# A model of your own, given as equations. Run it with: catastrophes run <this file>
# Any number may be a list such as [0.05, 0.1], or a range like that of b.
# Use one unit of time throughout.

figures: [] # leave out the paper's figures
output: runs/starter # receives results/ and figures/; give each config its own
budget: 1 # CPU seconds for a cell; a longer life is simulated only to the last horizon

studies:
  fishery: # becomes figures/study_fishery.png
    equations: # dX/dt between catastrophes, for each population
      X: r*X*(1 - X/K) - 10*max(X - b, 0) # what rises above the reserve b is soon caught
    parameters:
      r: 1
      K: 1000
      b: {from: 100, to: 900, points: 5}
    lambda: 0.1 # catastrophes per unit time
    f: 0.1 # the fraction that survives one
    x0: 500 # initial size
    threshold: 1 # extinct at or below this
    horizons: [20, 50, 100] # report the risk by these times
    compare: diffusion_limit # also walk from catastrophes to noise...
    alpha: [1, 10, 100] # ...by way of these
    averages: # of any formula, over the time alive
      yield: 10*max(X - b, 0)
    optimise:
      parameter: b # searched within its grid
      maximise: yield # or a formula, such as the total catch: yield * tau
    trials: 2000

  # rivals: # several populations; f, x0 and sigma take one value for all, or one for each
  #   equations:
  #     A: A*(1 - (A + c*B)/K)
  #     B: 0.5*B*(1 - (B + c*A)/K)
  #   parameters: {c: [0.3, 0.6], K: 1000}
  #   lambda: 0.2
  #   f: {A: 0.02, B: 0.3} # 1 spares a population
  #   x0: 100
  #   threshold: 5
  #   extinct: any # the first to fall to the threshold; or total, for their sum
  #   compare: diffusion_limit
  #   alpha: [1, 10]
