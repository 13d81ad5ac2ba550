"""Works out what each crew entered on a tree from the histories of its edits, however they were merged."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import quote

from .decisions import OVERWRITTEN


class CrewForm(NamedTuple):
    """The two cells that a crew fills in."""

    decision: str = ""
    note: str = ""


class Edit(NamedTuple):
    """One change to a tree, and the form as it stood afterwards on that phone."""

    id: str
    login: str
    form: CrewForm


History = tuple[Edit, ...]


def resolve_entries(sent: CrewForm, now: CrewForm, current: History, others: Iterable[History]) -> dict[str, CrewForm]:
    """Returns what each crew itself last entered in each line of edits, keyed as in `CrewEntry.edits`.

    `sent` and `now` are the form as it went out and came back. `current` is the history that came back in the tree's
    row; the `others` are its earlier states, and those that a merge has overwritten.
    """
    histories = {current, *others} - {()}
    passed = {history[:end] for history in histories for end in range(1, len(history))}
    entries: dict[History, CrewForm] = {}
    edits = {edit for history in histories for edit in history}
    for history in histories - passed:
        entries.update(_split_by_crew(sent, history, [edit.form for edit in edits - set(history)]))
    entries.update(_find_merged_corrections(entries))
    found = {_format_history(history): form for history, form in entries.items()}
    # What no edit accounts for was written by a program that keeps no history, or has outlived its history.
    forms = [sent, *(edit.form for edit in edits)]
    decision = "" if any(form.decision == now.decision for form in forms) else now.decision
    note = "" if any(form.note == now.note for form in forms) else now.note
    if note and not decision and current and current[-1].form.decision != sent.decision:
        decision = OVERWRITTEN
    if decision or note:
        found[""] = CrewForm(decision, note)
    return found


def _split_by_crew(sent: CrewForm, history: History, elsewhere: list[CrewForm]) -> dict[History, CrewForm]:
    """Each crew's entry, by the history up to its last edit. A value that it merely left in the form is not its own.

    Where both cells changed at once, a merge may have brought one of them from a form `elsewhere`. The crew's earlier
    value then stands beside the new one.
    """
    own: dict[str, CrewForm] = {}
    last: dict[str, History] = {}
    before, in_doubt = sent, {}
    for end, edit in enumerate(history, 1):
        form = own.get(edit.login, CrewForm())
        if edit.form.decision != before.decision and edit.form.note != before.note:
            earlier = CrewForm(
                form.decision if any(edit.form.decision == other.decision != "" for other in elsewhere) else "",
                form.note if any(edit.form.note == other.note != "" for other in elsewhere) else "",
            )
            if any(earlier):
                in_doubt[(*last[edit.login], Edit("?", edit.login, earlier))] = earlier
        if edit.form.decision != before.decision:
            form = form._replace(decision=edit.form.decision)
        if edit.form.note != before.note:
            form = form._replace(note=edit.form.note)
        own[edit.login], last[edit.login], before = form, history[:end], edit.form
    return {**in_doubt, **{last[login]: form for login, form in own.items()}}


def _find_merged_corrections(entries: dict[History, CrewForm]) -> dict[History, CrewForm]:
    """Carries a crew's new decision over to its own line of edits, where another crew's line has since replaced that.

    A decision that another crew has entered too may only have been left in the form, so it corrects nothing.
    """
    corrections = {}
    for new, form in entries.items():
        login = new[-1].login
        foreign = {edit.form.decision for history in entries for edit in history if edit.login != login}
        if not (login and form.decision) or form.decision in foreign:
            continue
        for old, old_form in entries.items():
            fork = next(((one, other) for one, other in zip(old, new) if one != other), None)
            if fork and old[-1].login == fork[0].login == login != fork[1].login:
                corrections[(*old, new[-1])] = CrewForm(form.decision, old_form.note)
    return corrections


def _format_history(history: History) -> str:
    return "".join(f" {edit.id}@{quote(edit.login)}" if edit.login else f" {edit.id}" for edit in history)
