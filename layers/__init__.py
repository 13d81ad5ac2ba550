"""QGIS data in and out. No widgets."""
