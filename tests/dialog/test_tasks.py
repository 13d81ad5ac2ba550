"""Background work is done once and delivered, also where it is started as another task ends."""

from threading import Event

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QThreadPool
from qgis.PyQt.QtTest import QSignalSpy

from thinning_planner.layers.basics.task import Runner
from thinning_planner.tests.desktop import wait_until


def test_no_task_is_queued_while_another_ends(qgis_app):
    """QGIS would take the new task out of the thread pool if it had the address of the old one."""
    runner, added = Runner(), QSignalSpy(QgsApplication.taskManager().taskAdded)
    added_by_then, delivered = [], []

    def start_second(_):
        runner.start("Second", lambda _: "answer", delivered.append)
        added_by_then.append(len(added))

    runner.start("First", lambda _: None, start_second)
    wait_until(lambda: delivered)
    assert (added_by_then, len(added), delivered) == ([1], 2, ["answer"])


def test_only_the_latest_work_is_done_when_the_threads_are_busy(qgis_app):
    manager, runner, done, delivered = QgsApplication.taskManager(), Runner(), [], []
    pool = manager.threadPool() if hasattr(manager, "threadPool") else QThreadPool.globalInstance()
    release, begun = Event(), []
    blockers = [Runner() for _ in range(pool.maxThreadCount())]
    for blocker in blockers:
        blocker.start("Blocking", lambda _: begun.append(1) or release.wait(30), lambda _: None)
    wait_until(lambda: len(begun) == len(blockers))
    runner.start("Queued", lambda _: done.append("queued"), delivered.append)
    QgsApplication.processEvents()
    runner.start("Never queued", lambda _: done.append("never queued"), delivered.append)
    runner.start("Latest", lambda _: done.append("latest") or "answer", delivered.append)
    release.set()
    wait_until(lambda: delivered and not manager.countActiveTasks())
    assert (done, delivered, runner.busy) == (["latest"], ["answer"], False)


def test_work_is_cancelled_after_qgis_has_deleted_its_task(qgis_app):
    runner = Runner()
    runner.start("Deleted on exit", lambda _: None, lambda _: None)
    sip.delete(runner._task)
    runner.cancel()
    assert not runner.busy
