import subprocess
import sys

from thinning_planner.tests.machine import run


def test_an_untranslated_string_fails_the_check(repository, tmp_path):
    run("git", "clone", repository, tmp_path)
    check = [sys.executable, tmp_path / "scripts/translations.py", "--check"]
    run(*check)
    (tmp_path / "ui/new.py").write_text('tr("A new sentence.")')
    failed = subprocess.run(check, capture_output=True, text=True)
    assert (failed.returncode, failed.stderr.strip()) == (1, "thinning_planner_ru.ts: untranslated: A new sentence.")
