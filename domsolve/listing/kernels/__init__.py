"""The kernels that list every solution."""
