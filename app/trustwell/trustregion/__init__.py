"""Derivative-free trust-region methods. They minimise, and know arrays but nothing of wells."""
