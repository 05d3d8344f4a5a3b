# How long do two competitors coexist, and which goes first? See docs/discussion.md.
figures: []
output: runs/rivals

studies:
  rivals:
    equations:
      A: A*(1 - (A + c*B)/K) # fast
      B: 0.5*B*(1 - (B + c*A)/K) # slow
    parameters:
      c: {from: 0, to: 1.6, points: 9} # how much a rival crowds, against one's own kind
      K: 1000
    lambda: 0.2
    f: {A: 0.02, B: 0.3} # each catastrophe strikes both, and A is the more fragile
    x0: 100
    threshold: 5
    extinct: any # coexistence ends when either falls to the threshold
    compare: diffusion_limit
    alpha: [1, 10, 100]
    trials: 20000
