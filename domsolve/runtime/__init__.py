"""What code runs on: the JIT and its cache, vectors, clocks, threads, signals and memory."""
