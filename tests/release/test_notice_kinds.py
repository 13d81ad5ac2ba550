"""Programs tell notices apart by `kind`, so `core` goes on giving every kind that it gave in a release."""

import ast

from thinning_planner.tests.reference import ROOT


def find_kinds(source):
    """The kinds that are written into calls of `Notice.of` and `Notice`."""
    for call in ast.walk(ast.parse(source)):
        if not isinstance(call, ast.Call):
            continue
        if getattr(call.func, "attr", "") == "of" and getattr(call.func.value, "id", "") == "Notice":
            kinds = call.args[:1]
        elif getattr(call.func, "id", "") == "Notice":
            kinds = call.args[3:4] + [keyword.value for keyword in call.keywords if keyword.arg == "kind"]
        else:
            continue
        yield from (kind.value for kind in kinds if isinstance(kind, ast.Constant))


def test_every_released_kind_is_still_given():
    released = (ROOT / "tests/release/released/1.2.0_notice_kinds.txt").read_text(encoding="utf-8").split()
    today = {kind for path in (ROOT / "core").rglob("*.py") for kind in find_kinds(path.read_text(encoding="utf-8"))}
    # Only the reader gave this one, and no public function. It is now part of `implausible_basal_area`.
    assert set(released) - today == {"girth_in_doubt"}
