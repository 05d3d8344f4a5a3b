"""The likelihood of counts, by a filter over mixtures of normal laws. Start at `likelihood`."""
