# Two studies of your own, and none of the paper's figures.
# The numbers are illustrative: they are not estimates for any real population.
figures: []
output: runs/example

studies:
  island_birds: # time in years; a cyclone leaves a fifth of the birds
    r: 0.3
    K: {from: 100, to: 1e4, points: 5, spacing: log}
    lambda: [0.05, 0.1]
    f: 0.2
    x0: 100
    threshold: 5
    horizons: [20, 50, 100]
    target_time: 1000
    target_risk: 0.05
    generation_time: 4

  gut_symbiont: # time in hours; the gut now and then expels all but a few per cent
    r: 0.8
    K: 1e5
    lambda: [0.08, 0.12, 0.16]
    f: 0.03
    compare: equal_mean # beside Gaussian noise of the same mean abundance
    x0: 1000
    threshold: 1
    horizons: [72, 720]
    target_time: 8760
