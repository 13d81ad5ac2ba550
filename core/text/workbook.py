"""Finds the trees in a workbook: on one sheet, or on a sheet for each plot."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ...i18n import tr
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from . import headers
from .header_rows import UNNAMED_GROUP, split_common_name
from .position_cells import is_position
from .table import TextTable, claim_unused_name, find_table, rate_as_tree_table
from .vocabulary import means, split_words

Grid = list[list[str]]
_WITH_DIAMETERS = 3  # the likeness of a sheet that has positions and diameters


def choose_sheets(sheets: dict[str, Grid], wanted: str, header_line: int | None) -> tuple[list[str], list[Notice]]:
    """Returns the `wanted` sheet, or else those most like a table of trees, with notices that name the others."""
    if wanted:
        chosen = [name for name in sheets if name.casefold() == wanted.casefold()][:1]
        if not chosen:
            text = tr("There is no sheet “{name}”. Choose among: {names}.", name=wanted, names=", ".join(sheets))
            raise PlanningError(text, "SHEET")
        return chosen, _describe_unread_sheets([name for name in sheets if name not in chosen], [])
    likeness = {name: rate_as_tree_table(grid) for name, grid in sheets.items()}
    best, tables = max(sheets, key=likeness.__getitem__), {}
    for name in sheets:
        if likeness[name] == likeness[best]:
            with suppress(PlanningError):  # such as a form with no rows yet
                tables[name] = find_table(sheets[name], header_line)
    groups = [[name for name in tables if _have_same_layout(table, tables[name])] for table in tables.values()]
    if groups and likeness[best][0]:
        group = max(groups, key=lambda names: sum(len(tables[name].rows) for name in names))
        chosen = _drop_copied_sheets({name: tables[name] for name in group})
        doubtful = [name for name in tables if name not in group and likeness[name][0] == _WITH_DIAMETERS]
    else:
        chosen = [best]
        doubtful = [name for name in groups[0] if name != best] if groups and likeness[best][1] else []
    return chosen, _describe_unread_sheets([name for name in sheets if name not in chosen + doubtful], doubtful)


def _describe_unread_sheets(others: list[str], doubtful: list[str]) -> list[Notice]:
    plain = Notice.of("sheets_passed_over", "Sheets that are not read: {names}.", Level.INFO, names=", ".join(others))
    warning = Notice.of(
        "sheets_with_trees",
        "These sheets may hold trees too, but are not read: {names}. Open each by its name, or put all on one sheet.",
        parameter="SHEET",
        names=", ".join(doubtful),
    )
    return [notice for notice in (plain, warning) if notice.values["names"]]


def _normalise_name(name: str) -> tuple[str, ...]:
    return split_words(name) or (name,)


def _select_cells(table: TextTable, names: list[str]) -> list[tuple[str, ...]]:
    """Each row's cells under these names, however the table spells them. They are empty where it lacks the column."""
    indexes = {_normalise_name(name): index for index, name in enumerate(table.names)}
    found = [table.names.index(name) if name in table.names else indexes.get(_normalise_name(name)) for name in names]
    return [tuple("" if index is None else row[index] for index in found) for row in table.rows]


def _merge_column_names(tables: dict[str, TextTable]) -> list[str]:
    """The columns of all the sheets, each spelt as on the first sheet that has it."""
    names: list[str] = []
    for table in tables.values():
        known = set(map(_normalise_name, names))
        names += [name for name in table.names if _normalise_name(name) not in known]
    return names


def _list_position_columns(table: TextTable) -> list[str]:
    """The columns that may place the trees."""
    azimuths, distances = headers.list_polar_fields(table.names)
    whole = [name for index, name in enumerate(table.names) if any(is_position(row[index]) for row in table.rows[:5])]
    axes = [name for pair in headers.list_coordinate_pairs(table.names) for name in pair[1:]]
    return axes + azimuths + distances + whole


def _list_key_columns(table: TextTable) -> list[str]:
    return _list_position_columns(table) + list(headers.list_diameter_fields(table.names))[:1]


def _have_same_layout(one: TextTable, other: TextTable) -> bool:
    """The same columns in any order. One of the two may have further ones, if they neither place nor size a tree."""
    fewer, more = sorted((set(map(_normalise_name, table.names)) for table in (one, other)), key=len)
    return fewer <= more and set(map(_normalise_name, _list_key_columns(one) + _list_key_columns(other))) <= fewer


def _drop_copied_sheets(tables: dict[str, TextTable]) -> list[str]:
    """Skips a sheet all of whose trees are on the others, such as a copy, an extract or all plots together."""
    key = _list_key_columns(next(iter(tables.values())))
    trees = {name: set(_select_cells(table, key)) for name, table in tables.items()}
    smallest_first = sorted(trees, key=lambda name: len(trees[name]))
    for name in reversed(smallest_first):  # of two alike, the first stays
        if len(trees) > 1 and not trees[name].difference(*(trees[other] for other in trees if other != name)):
            del trees[name]
    return list(trees)


def join_continued_sheets(first: str, tables: dict[str, TextTable]) -> tuple[TextTable, list[Notice]]:
    """Joins to the sheet `first` of a user's table those that go on with it for other species or height classes."""
    twins = {name: table for name, table in tables.items() if _have_same_layout(table, tables[first])}
    twins = {first: tables[first], **{name: table for name, table in twins.items() if table.rows != tables[first].rows}}
    field, labels = split_common_name(list(twins))
    if species := headers.find_species_field(tables[first].names):
        own = [set(_select_cells(table, [species])) for table in twins.values()]
        go_on = sum(map(len, own)) == len(set().union(*own)) or means(field, "rank")
    else:
        go_on = means(field, "rank", "species") or not any(map(str.isdigit, "".join(twins)))
    if len(twins) == 1 or not go_on:
        notice = Notice.of(
            "sheets_with_tables",
            "Only the sheet “{name}” is read, though these have a table like it: {names}.",
            name=first,
            names=", ".join(list(twins)[1:]),
        )
        return tables[first], [notice] if len(twins) > 1 else []
    names = _merge_column_names(twins)
    rows = [[*row, label] for label, table in zip(labels, twins.values()) for row in _select_cells(table, names)]
    lines = [line for table in twins.values() for line in table.lines]
    are_classes = means(field, "rank")
    field = claim_unused_name(field if are_classes else UNNAMED_GROUP, {name.casefold() for name in names})
    unnamed = tables[first].unnamed_group or ("" if are_classes else field)
    return replace(tables[first], names=[*names, field], rows=rows, lines=lines, unnamed_group=unnamed), []


def join_sheets(tables: dict[str, TextTable]) -> TextTable:
    """Makes one table of several sheets, with a first column that tells them apart."""
    names, first = _merge_column_names(tables), next(iter(tables.values()))
    spots = [set(_select_cells(table, _list_position_columns(first))) for table in tables.values()]
    repeated = any(2 * len(one & other) > len(other) for index, one in enumerate(spots) for other in spots[:index])
    years = [headers.parse_year(sheet) for sheet in tables]
    are_censuses = repeated and all(years) and len(set(years)) == len(years)
    taken = {name.casefold() for name in names}
    field = claim_unused_name("year" if are_censuses else "plot name" if "plot" in taken else "plot", taken)
    labels = list(map(str, years)) if are_censuses else list(tables)
    notice = Notice.of(
        "sheets_joined",
        "The sheets {names} are read as one table, and the column “{field}” tells them apart.",
        Level.INFO,
        names=", ".join(tables),
        field=field,
    )
    if repeated and not are_censuses:
        notice = replace(notice, level=Level.WARNING, parameter="SHEET")
        notice = notice.followed_by(tr("Their positions repeat. If these are the same trees, choose one sheet."))
    own = [replace(each, text=f"{sheet}: {each.text}") for sheet, table in tables.items() for each in table.notices]
    return TextTable(
        [field, *names],
        [[label, *row] for label, table in zip(labels, tables.values()) for row in _select_cells(table, names)],
        first.header_line,
        [notice, *own],
        [line for table in tables.values() for line in table.lines],
        first.unnamed_group,
    )
