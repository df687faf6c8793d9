"""Short literal versions of the native kernels."""
