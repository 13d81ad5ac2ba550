"""What crews say of a tree in the forest, and what follows when several have said something."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...i18n import tr

# These are stored in packages, projects and layers, so they never change.
AS_PLANNED, KEEP, CUT, NOT_FOUND = "as_planned", "keep", "cut", "not_found"
CONFLICT, SETTLED = "conflict", "settled"
DECISIONS = (AS_PLANNED, KEEP, CUT, NOT_FOUND)


def decision_labels() -> dict[str, str]:
    return {
        AS_PLANNED: tr("As planned"),
        KEEP: tr("Keep"),
        CUT: tr("To cut"),
        NOT_FOUND: tr("Not found"),
        CONFLICT: tr("To be settled"),
        SETTLED: tr("Settled by you"),
    }


class Word(NamedTuple):
    """A crew's decision and note on one tree, or the user's ruling on what crews have said.

    `edits` names the export and the tree, and grows by a random mark with each edit of that tree. So a correction
    begins with the edits of the word that it corrects, and the word from another copy of the package does not.
    """

    edits: str
    decision: str  # "" for none; an unknown value is kept as it was written
    note: str
    planned: str  # what the package showed: KEEP, CUT or NOT_FOUND
    source: str = ""  # the package's folder; "" for a ruling
    number: str = ""  # with the diameter, it tells the tree from others on its spot
    dbh_cm: float = 0.0
    words_before: int = 0  # the crews' words that had been taken back when the package was made
    overrules: tuple[tuple[str, str], ...] = ()  # of a ruling: the edits and the outcome of each word that it knew
    rows: int = 0  # of the survey then; with another count, feature ids may have shifted

    @property
    def outcome(self) -> str:
        return self.planned if self.decision == AS_PLANNED else self.decision

    @property
    def is_ruling(self) -> bool:
        return not self.source

    @property
    def is_unclear(self) -> bool:
        return self.decision not in ("", *DECISIONS)

    def corrects(self, other: Word) -> bool:
        # A word with no mark was written by a program that bypassed the log, so nothing is known to follow it.
        return " " in other.edits and self.edits.startswith(other.edits + " ")

    def settles(self, other: Word) -> bool:
        """Tells whether this ruling knew the other word. A later change to its note alone makes no difference."""
        return any(
            other.outcome == outcome and f"{other.edits} ".startswith(f"{edits} ") for edits, outcome in self.overrules
        )

    def in_words(self) -> str:
        """The decision and the note, for the user."""
        labels = decision_labels()
        decision = tr("unknown value “{value}”", value=self.decision) if self.is_unclear else labels.get(self.outcome)
        if self.decision == AS_PLANNED:
            decision = tr("{mark}, as planned", mark=decision)
        elif self.is_ruling and not self.decision:
            decision = tr("left to the plan")
        return " ".join(filter(None, [decision, self.note and tr("“{note}”", note=self.note)]))


@dataclass(frozen=True)
class Visit:
    """All that stands said of one tree. It does not depend on the order in which the words came."""

    words: tuple[Word, ...]

    @classmethod
    def of(cls, words: Iterable[Word]) -> Visit:
        return cls(tuple(sorted(words, key=lambda word: (word.is_ruling, word.source, word))))

    @cached_property
    def standing(self) -> list[Word]:
        """The decisions and rulings that no ruling has overruled."""
        said = [word for word in self.words if word.decision or word.is_ruling]
        return [word for word in said if not any(other.settles(word) for other in self.words)]

    @cached_property
    def decision(self) -> str:
        """One of DECISIONS, CONFLICT or SETTLED, or "" where there is only a note."""
        decided = [word for word in self.standing if word.decision]
        if len({word.outcome for word in decided}) > 1 or any(word.is_unclear for word in decided):
            return CONFLICT
        if any(word.is_ruling for word in self.standing):
            return SETTLED
        if decided and all(word.decision == AS_PLANNED for word in decided):
            return AS_PLANNED
        return decided[0].outcome if decided else ""

    @property
    def outcome(self) -> str:
        """KEEP, CUT, NOT_FOUND, or "" for a tree left to the plan. In doubt it stays: felling cannot be undone."""
        return (
            KEEP if self.decision == CONFLICT else next((word.outcome for word in self.standing if word.decision), "")
        )

    @property
    def is_changed(self) -> bool:
        """Whether a crew decided otherwise than its package showed."""
        return any(word.decision and word.outcome != word.planned for word in self.words if not word.is_ruling)

    @property
    def note(self) -> str:
        """All the notes. One that a later package only added to is given once."""
        notes = sorted({word.note for word in self.words if word.note})
        return "; ".join(note for note in notes if not any(other != note and other.startswith(note) for other in notes))

    def ruling(self, decision: str, name: str) -> Word:
        """The user's own decision, over all that is said so far. `name` must be used for no other ruling."""
        known = tuple((word.edits, word.outcome) for word in self.words)
        return self.words[0]._replace(
            edits=name, decision=decision, note="", planned="", source="", words_before=0, overrules=known
        )

    def in_words(self, separator: str = "; ") -> str:
        """Who said what."""
        sources = {word.source for word in self.words}
        folders = [source.rpartition("/")[2] for source in sources]

        def who(word: Word) -> str:
            folder = word.source.rpartition("/")[2]
            return tr("You") if word.is_ruling else folder if folders.count(folder) == 1 else word.source

        told = [word for word in self.words if (word in self.standing if word.is_ruling else word.in_words())]
        return separator.join(f"{who(word)}: {word.in_words()}" for word in told)
