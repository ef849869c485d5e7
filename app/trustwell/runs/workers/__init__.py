"""Where simulations run: threads on this machine, or a cluster."""
