"""The paper's checkable claims. Start at `verdicts`."""
