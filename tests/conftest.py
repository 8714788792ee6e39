import os

from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "domsolve",
    max_examples=int(os.environ.get("EXAMPLES", 100)),
    deadline=None,
    derandomize=True,
    database=None,
    phases=[Phase.generate, Phase.shrink],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("domsolve")
