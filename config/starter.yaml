# A study of your own. Run it with: catastrophes run <this file>
# Any parameter takes a number, a list such as [0.05, 0.1], or a range like that of K.
# Use one unit of time throughout.

figures: [] # leave out the paper's figures
output: runs/starter # receives results/ and figures/; give each config its own

studies:
  my_population: # becomes figures/study_my_population.png
    r: 0.4 # growth rate when rare
    K: {from: 100, to: 1e4, points: 5, spacing: log} # carrying capacity
    lambda: 0.1 # catastrophes per unit time
    f: 0.2 # the fraction that survives one
    x0: 50 # initial population
    threshold: 5 # extinct at or below this
    horizons: [20, 50, 100] # report the risk by these times
    target_risk: 0.05 # find the K that keeps the risk this low...
    target_time: 1000 # ...and the K that gives this mean extinction time
    trials: 5000
    # compare: equal_mean # add Gaussian noise with the same mean; or diffusion_limit
