"""Connects `tr` to Qt's translation, in QGIS's language."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QCoreApplication, QLocale, QTranslator

from . import CONTEXT, use_language


def _language() -> str:
    """Returns the two-letter code of QGIS's language.

    The desktop stores the language it started in, which `--lang` may have set; qgis_process stores none.
    """
    noted = QgsSettings().value("locale/userLocale") if QgsApplication.platform() == "desktop" else ""
    return str(noted or QgsApplication.locale())[:2]


def install() -> QTranslator:
    """Switches `tr` to QGIS's language. Keep a reference to the returned translator until you pass it to `remove`."""
    translator, locale = QTranslator(), QLocale(_language())
    found = translator.load(locale, "thinning_planner", "_", str(Path(__file__).parent))
    if found:
        QCoreApplication.installTranslator(translator)
    # As bytes, because PyQt 5 takes only ASCII in a str.
    use_language(
        lambda text: QCoreApplication.translate(CONTEXT, text.encode()), locale.decimalPoint() if found else "."
    )
    return translator


def remove(translator: QTranslator) -> None:
    """Removes the translator and switches `tr` back to English."""
    QCoreApplication.removeTranslator(translator)
    use_language(str, ".")
