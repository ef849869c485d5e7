"""The optimizer at work on functions of two variables."""
