"""Our own engines. A folder holds one whole: its driver, kernels, parameters and warm-up."""
