"""How long the search runs: briefly by default, or for thousands with BIMCHECK_SEARCH=long."""

import os

from hypothesis import HealthCheck, Phase, settings

# Both are seeded, so that a run can be repeated.
_COMMON = {
    "derandomize": True,
    # A smaller seed gives no simpler design, so there is nothing to shrink.
    "phases": [Phase.generate],
    "database": None,
    "deadline": None,
    "suppress_health_check": list(HealthCheck),
}
settings.register_profile("quick", max_examples=30, **_COMMON)
settings.register_profile("long", max_examples=1300, **_COMMON)
settings.load_profile(os.environ.get("BIMCHECK_SEARCH", "quick"))
