"""All of `catastrophes.__all__` that is not a model. Each function imports what it needs."""
