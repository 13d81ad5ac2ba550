"""What crews say of a tree in the forest, and what follows when several have said something."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

from ...i18n import tr

# These are stored in packages, projects and layers, so they never change.
AS_PLANNED, KEEP, CUT, NOT_FOUND = "as_planned", "keep", "cut", "not_found"
CONFLICT, SETTLED = "conflict", "settled"
DECISIONS = (AS_PLANNED, KEEP, CUT, NOT_FOUND)
OVERWRITTEN = "overwritten"  # stands for a decision that a merge may have destroyed


def get_decision_labels() -> dict[str, str]:
    return {
        AS_PLANNED: tr("As planned"),
        KEEP: tr("Keep"),
        CUT: tr("To cut"),
        NOT_FOUND: tr("Not found"),
        CONFLICT: tr("To be settled"),
        SETTLED: tr("Settled by you"),
    }


class CrewEntry(NamedTuple):
    """A crew's decision and note on one tree, or the user's decision over the crews' entries.

    `edits` names the export and the tree, and then each edit that led to this entry, as `id` or `id@login`. So a
    correction begins with the edits of the entry that it corrects and ends with the same login.
    """

    edits: str
    decision: str  # "" for none; an unknown value is kept as it was written
    note: str
    planned: str  # what the package showed: KEEP, CUT or NOT_FOUND
    source: str = ""  # the package's folder; "" for the user's own decision
    number: str = ""  # with the diameter, it tells the tree from others on its spot
    dbh_cm: float = 0.0
    entries_before: int = 0  # the crews' entries that had been taken back when the package was made
    overrules: tuple[tuple[str, str], ...] = ()  # the edits and outcome of each entry that the user overruled
    rows: int = 0  # of the survey then; with another count, feature ids may have shifted

    @property
    def outcome(self) -> str:
        return self.planned if self.decision == AS_PLANNED else self.decision

    @property
    def is_by_user(self) -> bool:
        return not self.source

    @property
    def is_unclear(self) -> bool:
        return self.decision not in ("", *DECISIONS)

    @property
    def crew(self) -> str:
        """The login under which it was entered, or "" if there was none."""
        return _parse_last_login(self.edits)

    def is_correction_of(self, other: CrewEntry) -> bool:
        # An entry with no edit was written by a program that kept no history, so nothing is known to follow it.
        return " " in other.edits and self.edits.startswith(other.edits + " ") and self.crew == other.crew

    def is_settlement_of(self, other: CrewEntry) -> bool:
        """Tells whether the user overruled the other entry with this, whatever became of its note."""
        return any(
            other.outcome == outcome
            and f"{other.edits} ".startswith(f"{edits} ")
            and other.crew == _parse_last_login(edits)
            for edits, outcome in self.overrules
        )

    def in_words(self) -> str:
        """The decision and the note, for the user."""
        labels = get_decision_labels()
        decision = tr("unknown value “{value}”", value=self.decision) if self.is_unclear else labels.get(self.outcome)
        if self.decision == OVERWRITTEN:
            decision = tr("decision lost in synchronising")
        elif self.decision == AS_PLANNED:
            decision = tr("{mark}, as planned", mark=decision)
        elif self.is_by_user and not self.decision:
            decision = tr("left to the plan")
        return " ".join(filter(None, [decision, self.note and tr("“{note}”", note=self.note)]))


def _parse_last_login(edits: str) -> str:
    return unquote(edits.rpartition(" ")[2].partition("@")[2])


@dataclass(frozen=True)
class TreeEntries:
    """The entries on one tree, and what follows from them in whatever order they came."""

    entries: tuple[CrewEntry, ...]

    @classmethod
    def of(cls, entries: Iterable[CrewEntry]) -> TreeEntries:
        return cls(tuple(sorted(entries, key=lambda entry: (entry.is_by_user, entry.source, entry))))

    @cached_property
    def standing(self) -> list[CrewEntry]:
        """The decisions that the user has not overruled."""
        said = [entry for entry in self.entries if entry.decision or entry.is_by_user]
        return [entry for entry in said if not any(other.is_settlement_of(entry) for other in self.entries)]

    @cached_property
    def decision(self) -> str:
        """One of DECISIONS, CONFLICT or SETTLED, or "" where there is only a note."""
        decided = [entry for entry in self.standing if entry.decision]
        if len({entry.outcome for entry in decided}) > 1 or any(entry.is_unclear for entry in decided):
            return CONFLICT
        if any(entry.is_by_user for entry in self.standing):
            return SETTLED
        if decided and all(entry.decision == AS_PLANNED for entry in decided):
            return AS_PLANNED
        return decided[0].outcome if decided else ""

    @property
    def outcome(self) -> str:
        """KEEP, CUT, NOT_FOUND, or "" for a tree left to the plan. In doubt it stays: felling cannot be undone."""
        return (
            KEEP
            if self.decision == CONFLICT
            else next((entry.outcome for entry in self.standing if entry.decision), "")
        )

    @property
    def is_changed(self) -> bool:
        """Whether a crew decided otherwise than its package showed."""
        return any(entry.decision and entry.outcome != entry.planned for entry in self.entries if not entry.is_by_user)

    @property
    def note(self) -> str:
        """All the notes. Those that a later package carried out and brought back are given once."""
        notes = sorted({entry.note for entry in self.entries if entry.note})
        repeated = {note for note in notes for other in notes if other != note and f"; {note}; " in f"; {other}; "}
        return "; ".join(note for note in notes if note not in repeated)

    def make_overruling_entry(self, decision: str, name: str) -> CrewEntry:
        """The user's own decision, over all that is said so far. `name` must be used for no other entry."""
        known = tuple((entry.edits, entry.outcome) for entry in self.entries)
        return self.entries[0]._replace(
            edits=name, decision=decision, note="", planned="", source="", entries_before=0, overrules=known
        )

    def in_words(self, separator: str = "; ") -> str:
        """Who said what."""
        sources = {entry.source for entry in self.entries}
        folders = [source.rpartition("/")[2] for source in sources]

        def who(entry: CrewEntry) -> str:
            folder = entry.source.rpartition("/")[2]
            if entry.is_by_user:
                return tr("You")
            package = folder if folders.count(folder) == 1 else entry.source
            return f"{entry.crew} ({package})" if entry.crew else package

        told = [entry for entry in self.entries if (entry in self.standing if entry.is_by_user else entry.in_words())]
        return separator.join(f"{who(entry)}: {entry.in_words()}" for entry in told)
