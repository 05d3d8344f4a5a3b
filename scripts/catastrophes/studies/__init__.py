"""A user's study: the risk of extinction over a grid of parameters, and what would lower it.

Start at `plan`, which turns the config into the `questions` that each table answers. `risks` and
`remedies` build the tables, `figure` draws them with the help of the two files of panels, and
`summary` and `listings` put them into words for the summary page.
"""
