"""A whole run: gathers the products' plans, follows its jobs, verifies and reports."""
