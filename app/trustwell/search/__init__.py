"""A study as an optimization problem: variables, limits, symmetries and estimates."""
