"""Linear solvers for pressure equations. They know graphs, and nothing of fluids."""
