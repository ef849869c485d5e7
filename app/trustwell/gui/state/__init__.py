"""What is open and what it simulates to, with the signals that widgets follow."""
