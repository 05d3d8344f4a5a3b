# A study of your own. Run it with: catastrophes run <this file>
# Any parameter takes a number, a list such as [0.05, 0.1], or a range like that of K.
# Use one unit of time throughout.

figures: [] # leave out the paper's figures
output: runs/starter # receives results/ and figures/; give each config its own

studies:
  my_population: # becomes figures/study_my_population.png
    r: 0.4 # growth rate when rare; 0 or less needs K: inf
    K: {from: 250, to: 4000, points: 5, spacing: log} # carrying capacity; inf for none
    lambda: 0.1 # catastrophes per unit time
    f: 0.2 # the fraction that survives one
    x0: 250 # initial population
    threshold: 2 # extinct at or below this
    horizons: [20, 50, 100] # report the risk by these times
    target_risk: 0.05 # find the K that keeps the risk this low...
    target_time: 1000 # ...and the K that gives this mean extinction time
    trials: 5000
    # sigma: 0.2 # add year-to-year noise
    # demographic: 1 # chance in single births and deaths: their two rates per head, added
    # harvest: [0, 10] # taken per unit time, or below 0 released; also finds the safe harvest
    # generation_time: 4 # says that time is in years, and adds Red List criterion E
    # catastrophes: # several kinds, in place of lambda and f
    #   storm: {lambda: 0.1, f: 0.2}
    #   disease: {lambda: 0.001, f: 0}
