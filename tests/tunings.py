"""Parameters so small that small problems take the paths of large ones."""

import numpy as np
from hypothesis import strategies as st

from domsolve.dispatch.auto.parameters import all_parameters
from domsolve.engine.parameters import overriding


def small_values(seed, share=0.8):
    """That share of the parameters is drawn from their small ranges."""
    rng, values = np.random.default_rng(seed), {}
    for key, declared in all_parameters().items():
        if rng.random() < share or key[1] == "patience":
            low, high = declared.least, declared.small
            is_whole = isinstance(declared.default, int)
            values[key] = int(rng.integers(low, high + 1)) if is_whole else rng.uniform(low, high)
    return values


def tunings():
    """Context managers. Each holds the defaults or a draw."""
    draws = st.tuples(st.integers(0, 10**6), st.sampled_from([0, 0.5, 0.9]))
    return draws.map(lambda draw: overriding(small_values(*draw)))
