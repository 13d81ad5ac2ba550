"""The fixtures that need QGIS."""

import gc

import pytest
from osgeo import gdal, ogr
from qgis.core import Qgis, QgsProcessingContext, QgsProject, QgsRasterLayer, QgsSettings, QgsVectorLayer
from qgis.PyQt import sip

from thinning_planner import classFactory


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    """Not in `addopts`, where a pytest without pytest-qgis would reject the option."""
    config.option.qgis_disable_gui = True


@pytest.fixture(scope="session", autouse=True)
def _gdal_as_on_the_desktop():
    """From 3.38, starting QGIS turns GDAL's exceptions on. Here that would wait for a test that loads Processing."""
    if Qgis.QGIS_VERSION_INT >= 33800:
        gdal.UseExceptions()
        ogr.UseExceptions()


@pytest.fixture(scope="session", autouse=True)
def _close_layers_before_qgis(qgis_app):
    """QGIS never frees the frames of a failed algorithm. A file layer that they hold would crash Python's exit."""
    yield
    gc.unfreeze()
    kinds = QgsVectorLayer, QgsRasterLayer, QgsProcessingContext
    for found in gc.get_objects():
        if type(found) in kinds and sip.ispyowned(found) and not sip.isdeleted(found):
            sip.delete(found)


@pytest.fixture(scope="session", autouse=True)
def _collect_only_what_tests_make():
    """Hides the imported modules from the garbage collector, which `project` runs after every test."""
    gc.collect()
    gc.freeze()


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
