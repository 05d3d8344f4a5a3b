"""The reproduction of the paper: its figures, their tables, and the verdicts on its claims.

Start at `plan`, which goes through the figures in order and says what each simulates. `moments` and
`distributions` make tables of those `samples`; the panels of extinction times are in `sweeps`.
`figures` draws them all, `claims` judges them, and `summary` words the outcome. The three `audit`
files add what the paper could not see: the bias of its time step, and the reach of its claims.
"""
