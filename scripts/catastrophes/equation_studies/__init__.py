"""Studies of a model given as equations. Start at `design.py`, and then `plan.py`.

With one population each answer is solved for and also simulated. With several it is simulated.
"""
