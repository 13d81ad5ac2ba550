"""Sentences in QGIS's message bar."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any

from qgis.core import Qgis
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QPushButton

from ...core.basics.notice import Level, Notice
from ...i18n import tr

FOLDER_SETTING = "thinning_planner/folder"
_GOOD_NEWS_SECONDS = 12


def show_message(
    iface: QgisInterface, text: str, level: Any = Qgis.MessageLevel.Warning, file: Path | None = None
) -> None:
    """Shows a text in the message bar until it is closed; only a success times out. `file` adds "Open folder"."""
    bar, seconds = iface.messageBar(), _GOOD_NEWS_SECONDS if level == Qgis.MessageLevel.Success else 0
    item = bar.createMessage(escape(text))
    if file is not None:
        folder = QUrl.fromLocalFile(str(file.parent))
        item.layout().addWidget(QPushButton(tr("Open folder"), clicked=lambda: QDesktopServices.openUrl(folder)))
    bar.pushWidget(item, level, seconds)


def show_outcome(iface: QgisInterface, notices: list[Notice], file: Path | None = None) -> None:
    """Shows the notices as one message, which is a success unless any of them warns."""
    warned = any(notice.level >= Level.WARNING for notice in notices)
    level = Qgis.MessageLevel.Warning if warned else Qgis.MessageLevel.Success
    show_message(iface, " ".join(notice.text for notice in notices), level, file)
