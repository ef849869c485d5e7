"""What is handed over: the deck with the best wells, their trajectories, and tables."""
