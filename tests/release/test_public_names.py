"""Each file in `released/` was written from that release by `public_names.py`. Add files; never change one."""

import json

import pytest

from thinning_planner.tests.reference import ROOT
from thinning_planner.tests.release import public_names

RELEASES = sorted((ROOT / "tests/release/released").glob("*.json"))


@pytest.mark.usefixtures("provider")
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_what_was_released_still_holds(release, tmp_path):
    today = {
        "python": public_names.python_facts(),
        "processing": public_names.processing_facts(),
        "fields": public_names.field_facts(tmp_path),
        "make": public_names.make_facts(),
    }
    for part, released in json.loads(release.read_text(encoding="utf-8")).items():
        assert {name: today[part].get(name) for name in released} == released
        new_demands = [
            name
            for name, fact in today[part].items()
            if name not in released and "required" in str(fact) and _owner(name) in map(_owner, released)
        ]
        assert new_demands == []


def _owner(name):
    """The function or algorithm that an argument belongs to."""
    return name.replace("(", " ").split()[0]
