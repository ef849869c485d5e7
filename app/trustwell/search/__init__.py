"""A study as an optimization problem: variables, limits, symmetries and the flow proxy."""
