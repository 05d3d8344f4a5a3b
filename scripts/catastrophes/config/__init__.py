"""Reading and validating a config."""
