"""The default method: a Gaussian process that learns from every evaluation."""
