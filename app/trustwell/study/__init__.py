"""The study: wells, what may move, limits and the objective."""
