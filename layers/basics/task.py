"""Runs work in the background, and delivers only the latest request's outcome."""

from __future__ import annotations

import threading
import time
import traceback
from concurrent.futures import Future, wait
from typing import Any, Callable, Generic, TypeVar

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsTask
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core import Cancelled, PlanningError
from ...core.basics.monitor import Monitor
from ...i18n import tr
from .datasets import release_files

Value = TypeVar("Value")

_PROGRESS_INTERVAL = 0.1  # seconds
# Holds the running tasks: QGIS crashes if Python collects one.
_alive: set[_Task] = set()
_this_thread = threading.local()  # has `task` while it runs one


def convert_to_planning_error(error: Exception) -> PlanningError:
    """Turns any exception into one with a sentence for the user. An unexpected one's traceback goes to the log."""
    release_files(error)  # the panel keeps the error for as long as it shows it
    if isinstance(error, PlanningError):
        return error
    if isinstance(error, MemoryError):
        return PlanningError(tr("There is not enough memory. Close other programs, or plan fewer trees."))
    details = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    QgsMessageLog.logMessage(details, "Thinning Planner", Qgis.MessageLevel.Critical, notifyUser=False)
    return PlanningError(
        tr(
            "The plugin failed: {error}. Please report this with the details from the Log Messages panel.",
            error=repr(error),
        )
    )


def make_monitor(feedback: Any) -> Monitor:
    """Makes a monitor that reports progress to a QgsTask or a QgsFeedback, and is cancelled with it."""
    last = 0.0

    def progress(done: float) -> None:
        nonlocal last
        if time.monotonic() - last > _PROGRESS_INTERVAL:
            last = time.monotonic()
            feedback.setProgress(100 * done)

    return Monitor(progress, feedback.isCanceled)


def run_outside_task(step: Callable[[], Any], monitor: Monitor) -> Any:
    """Runs a short step that may touch layers, and returns its result.

    A `Runner`'s task has the main thread run it, and waits.
    Any other caller runs it in place: Processing's layers may belong to a thread that is not the main one.
    """
    task = getattr(_this_thread, "task", None)
    if task is None:
        return step()
    outcome: Future[Any] = Future()
    task.step_wanted.emit(step, outcome)
    # The main thread may itself be waiting for this task, which it has then cancelled.
    while not wait([outcome], _PROGRESS_INTERVAL).done:
        monitor.check()
    return outcome.result()


class _Task(QgsTask):
    step_wanted = pyqtSignal(object, object)

    def __init__(
        self, description: str, work: Callable[[Monitor], Any], on_end: Callable[[_Task], None], hidden: bool
    ) -> None:
        flags = QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt
        for name in ("Silent", "Hidden") if hidden else ("Silent",):  # both are new in QGIS 3.26
            flags |= getattr(QgsTask.Flag, name, QgsTask.Flag.CanCancel)
        super().__init__(description, flags)
        self._work, self._on_end = work, on_end
        self.value: Any = None
        self.error: PlanningError | None = None
        self.step_wanted.connect(self._take_step)

    def run(self) -> bool:
        _this_thread.task = self
        try:
            self.value = self._work(make_monitor(self))
        except Cancelled:
            pass
        except Exception as error:
            self.error = convert_to_planning_error(error)
        finally:
            del _this_thread.task
        # On False, QGIS would announce a failed task. The runner reports the outcome itself.
        return True

    def _take_step(self, step: Callable[[], Any], outcome: Future[Any]) -> None:
        if not self.isCanceled():
            try:
                outcome.set_result(step())
            except Exception as error:
                outcome.set_exception(error)

    def finished(self, _: bool) -> None:
        on_end = self._on_end
        del self._work, self._on_end  # they hold the layer's data source open
        on_end(self)
        _alive.discard(self)


class Runner(QObject):
    """Runs one piece of work at a time. Starting another cancels the first, whose outcome is never delivered."""

    progressed = pyqtSignal(float)
    busy_changed = pyqtSignal(bool)
    failed = pyqtSignal(object)  # a PlanningError

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._task: _Task | None = None
        # QGIS can lose a task that is queued inside another's `finished` (qgis/QGIS 53806), so the event loop does it.
        self._queueing = QTimer(self, singleShot=True, interval=0, timeout=self._queue)

    @property
    def busy(self) -> bool:
        return self._task is not None

    def start(
        self, description: str, work: Callable[[Monitor], Any], deliver: Callable[[Any], None], hidden: bool = False
    ) -> None:
        """Runs `work` in a task, then passes its value to `deliver` on the main thread. An error emits `failed`.

        A `hidden` task is left out of QGIS's task list, from QGIS 3.26 on.
        """
        self._abandon()

        def on_end(task: _Task) -> None:
            if task is not self._task:
                return
            self._task = None
            if task.error is not None:
                self.failed.emit(task.error)
            elif not task.isCanceled():
                try:
                    deliver(task.value)
                except Exception as error:
                    self.failed.emit(convert_to_planning_error(error))
            self.busy_changed.emit(self.busy)

        self._task = _Task(description, work, on_end, hidden)
        self._task.progressChanged.connect(self.progressed)
        self._queueing.start()
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self.busy:
            self._abandon()
            self.busy_changed.emit(False)

    def _queue(self) -> None:
        if self._task is not None:
            _alive.add(self._task)
            QgsApplication.taskManager().addTask(self._task)

    def _abandon(self) -> None:
        task, self._task = self._task, None
        if task is not None and not sip.isdeleted(task):  # on exit, QGIS deletes its tasks before the panel hides
            task.progressChanged.disconnect(self.progressed)
            task.cancel()


class Follower(Runner, Generic[Value]):
    """A runner whose work belongs to some inputs. When they change, it cancels the work and forgets its outcome."""

    changed = pyqtSignal()  # the inputs, the value or the error

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.inputs: Any = None
        self.value: Value | None = None
        self.error: PlanningError | None = None
        self._started = False
        self.failed.connect(self._on_failed)

    def set_inputs(self, inputs: object) -> None:
        if inputs != self.inputs:
            self.reset(inputs)

    def reset(self, inputs: object = None) -> None:
        """Starts over with these inputs, even if they are the present ones."""
        self.inputs, self.value, self.error, self._started = inputs, None, None, False
        self.cancel()
        self.changed.emit()

    def start_once(
        self,
        description: str,
        work: Callable[[Monitor], Any],
        deliver: Callable[[Any], None] | None = None,
        hidden: bool = False,
    ) -> None:
        """Starts the work, unless it has run, failed or been cancelled for these inputs. It delivers to `set_value`."""
        if not self._started:
            self._started = True
            self.start(description, work, deliver or self.set_value, hidden)

    def pause(self) -> None:
        """Cancels unfinished work, which the next `start_once` begins again."""
        if self.busy:
            self._started = False
            self.cancel()

    def set_value(self, value: Value, final: bool = True) -> None:
        """Stores the work's value. Unless it is `final`, the next `start_once` may add to it."""
        self.value, self._started = value, final
        self.changed.emit()

    def _on_failed(self, error: PlanningError) -> None:
        self.error = error
        self.changed.emit()


def wait_for_tasks() -> None:
    """Cancels all of the plugin's tasks and waits for them to end. Call it before the plugin is unloaded."""
    for task in list(_alive):
        task.cancel()
        task.waitForFinished()
