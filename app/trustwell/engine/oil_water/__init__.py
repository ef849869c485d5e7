"""The sequential oil–water solver. Its kernels allocate nothing and run without the GIL."""
