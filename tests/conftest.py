import gc

import pytest
from hypothesis import HealthCheck, settings
from qgis.core import QgsProject, QgsSettings

from thinning_planner import classFactory

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()
    gc.collect()  # here, and not at some moment on a task's thread


@pytest.fixture
def language(request):
    """QGIS's language. A test that wants Russian overrides it through `in_russian`."""
    QgsSettings().setValue("locale/overrideFlag", True)
    QgsSettings().setValue("locale/userLocale", getattr(request, "param", "en_US"))


@pytest.fixture
def provider(qgis_app, qgis_processing, project, language):
    """The plugin as qgis_process loads it."""
    plugin = classFactory(None)
    plugin.initProcessing()
    yield
    plugin.unload()
