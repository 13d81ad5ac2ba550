from importlib.util import find_spec

from hypothesis import HealthCheck, settings

# tests/core also runs where there is no QGIS.
pytest_plugins = ["thinning_planner.tests.qgis_fixtures"] if find_spec("pytest_qgis") else []

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
