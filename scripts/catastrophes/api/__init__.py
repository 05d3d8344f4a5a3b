"""All of `catastrophes.__all__` that is not a model.

`populations` asks questions of known parameters. `reading` reads counts, `fitting` fits them, and
`fitted` holds the `Fit` that answers. Each function imports what it needs when it is called, so
that `import catastrophes` stays quick.
"""
