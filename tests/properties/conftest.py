"""How long the search runs: briefly by default, or for thousands with BIMCHECK_SEARCH=long."""

import os

from hypothesis import HealthCheck, settings

# Both are seeded, so that a run can be repeated.
_COMMON = {
    "derandomize": True,
    "database": None,
    "deadline": None,
    "suppress_health_check": list(HealthCheck),
}
settings.register_profile("quick", max_examples=30, **_COMMON)
settings.register_profile("long", max_examples=2600, **_COMMON)
settings.load_profile(os.environ.get("BIMCHECK_SEARCH", "quick"))
