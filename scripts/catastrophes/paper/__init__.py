"""The paper: its panels, the audit and the claims. Start at `plan`."""
