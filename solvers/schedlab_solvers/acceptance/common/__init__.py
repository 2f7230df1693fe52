"""What all methods for acceptance share: the orders as kernels see them, simple bounds, and the frame of a run."""
