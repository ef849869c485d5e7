"""The compiled part of the engine. Kernels allocate nothing and run without the GIL."""
