"""bimcheck's tests, in folders that mirror the source."""

import pytest

# The helper modules that assert, so that their failures show the values too.
pytest.register_assert_rewrite(
    "tests.adapters.dxf.helpers",
    "tests.drawing_helpers",
    "tests.helpers",
    "tests.loads.helpers",
    "tests.report.helpers",
)
