"""How a package records its edits, so that no merge of two crews' copies loses one.

Each edit appends a random id, the login, the decision and the note to the tree's hidden field `edits`. The project
does that, because a copy for offline editing has no triggers; a trigger does it for a program that opens the bare file.
A merge may overwrite that cell, so a second trigger copies each of its values to a log, whose new rows survive.
"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsValueMapFieldFormatter

from ...core.fieldwork.decisions import DECISIONS
from ...core.fieldwork.edits import CrewForm, Edit, History

LOG = "thinning_log"
_EDIT, _PART = 30, 31  # the control characters that begin an edit and divide it; no keyboard types them
_LOGINS = ("cloud_username", "mm_username", "mergin_username", "user_account_name")
_LOGIN = "coalesce(" + "".join(f"nullif(@{name}, ''), " for name in _LOGINS) + "'')"

# An app may evaluate this several times for one edit, so it adds nothing where the form is already recorded.
ON_UPDATE = f"""with_variable('form', concat(char({_PART}), "decision", char({_PART}), "note"),
if(right(coalesce("edits", ''), length(@form)) = @form, "edits",
concat("edits", char({_EDIT}), left(uuid('Id128'), 12), char({_PART}), {_LOGIN}, @form)))"""

LOG_SCHEMA = """
CREATE TABLE thinning_log (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, tree INTEGER, edits TEXT);
CREATE TRIGGER trees_record_edit AFTER UPDATE OF decision, note ON trees
WHEN NEW.edits IS OLD.edits
AND (coalesce(OLD.decision, '') <> coalesce(NEW.decision, '') OR coalesce(OLD.note, '') <> coalesce(NEW.note, ''))
BEGIN
UPDATE trees SET edits = coalesce(edits, '') || char(30) || hex(randomblob(6)) || char(31)
|| char(31) || coalesce(decision, '') || char(31) || coalesce(note, '') WHERE fid = NEW.fid;
END;
CREATE TRIGGER trees_log_edits AFTER UPDATE OF edits ON trees WHEN NEW.edits IS NOT OLD.edits
BEGIN INSERT INTO thinning_log (tree, edits) VALUES (NEW.fid, NEW.edits); END;
"""


def parse_history(cell: Any) -> History:
    """Parses a value of `edits`. Raises ValueError if it is damaged."""
    edits = []
    for text in str(cell or "").split(chr(_EDIT))[1:]:
        name, login, decision, note = text.split(chr(_PART), 3)
        edits.append(Edit(name, login, parse_form(decision, note)))
    return tuple(edits)


def parse_form(decision: Any, note: Any) -> CrewForm:
    """Parses the two cells. An unknown decision is kept as it was written."""
    decision, note = (
        "" if cell in (None, QgsValueMapFieldFormatter.NULL_VALUE) else str(cell).strip() for cell in (decision, note)
    )
    return CrewForm(decision.lower() if decision.lower() in DECISIONS else decision, note)
