"""Compiled kernels: where they are kept, and who compiles those that are missing.

Nothing here shapes the machine code, so none of it enters the digest of a kernel's sources.
"""
