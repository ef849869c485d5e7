"""What the window knows and computes, without Qt."""
