"""From the bytes of a CSV, TSV or TXT file to rows of cells."""

from __future__ import annotations

import codecs
import csv
import io
import re

from ...i18n import tr
from ..basics.errors import PlanningError
from .header_rows import count_numbers
from .vocabulary import fold_text, get_meanings

ALIGNED = "  "  # columns lined up with runs of spaces, so that a value may hold a single one
DELIMITERS = ("\t", ";", "|", ",", ALIGNED, " ")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_CHARACTERS = 30_000
_BARE_VECTOR = re.compile(r"c(?<![^,\n]c)\([-+.\de, ]+\)(?![^,\r\n])")  # R writes a point as c(1, 2), without quotes
_ALPHABETS = ("àâçéèêëîïôœùûü", "äåéöüß", "áàâãçéêíñóôõúü", "æøå", "áčďéěíňóřšťúůýž", "ąćęłńóśźż")


def decode_text(data: bytes, encoding: str = "") -> tuple[str, str]:
    """Returns the text and the encoding it was read in, which is detected if none is given."""
    encoding = encoding or _detect_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        message = tr("“{name}” is not a known encoding. Try utf-8, utf-16, cp1251 or cp1252.", name=encoding)
        raise PlanningError(message, "ENCODING") from None
    except UnicodeError:
        raise PlanningError(
            tr("The file is not text in {name}. Choose its encoding.", name=encoding), "ENCODING"
        ) from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise PlanningError(tr("The file is not a text table. Save it as CSV, XLSX or ODS."), "FILE")
    return text, encoding.replace("-sig", "")


def _detect_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > len(data[:4000]) / 10 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        text = data.decode("utf-8", "replace")
        if len(re.findall("[^\0-\x7f\ufffd]", text)) > 3 * text.count("\ufffd"):
            line = data.count(b"\n", 0, error.start) + 1
            message = tr("The file is UTF-8, but line {line} has a letter in another encoding. Retype it.", line=line)
            raise PlanningError(message, "FILE") from None
        return _detect_code_page(data[:1_000_000])
    return "utf-8"


def _detect_code_page(data: bytes) -> str:
    """Cyrillic letters come in whole words; accented Latin ones stand among plain letters."""
    in_runs = len(re.findall(rb"[\x80-\xff](?=[\x80-\xff])", data))
    if len(re.findall(rb"[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z]", data)) > in_runs:
        return max(("cp1252", "cp1250", "iso-8859-2"), key=lambda encoding: _rate_code_page(data[:100_000], encoding))

    def rate_as_russian(encoding: str) -> float:
        text = data.decode(encoding, "replace")
        common = len(re.findall("[оеаинтсрлбд]", text.lower()))
        return common - 2 * len(re.findall("[а-я][А-Я]", text)) - 5 * len(re.findall("[\u2500-\u25ff\ufffd]", text))

    likeliest = max(("cp866", "koi8-r"), key=rate_as_russian)
    return likeliest if in_runs and rate_as_russian(likeliest) > 1.3 * max(rate_as_russian("cp1251"), 2) else "cp1251"


def _rate_code_page(data: bytes, encoding: str) -> tuple[bool, int, int]:
    """Ranks a code page: it must decode, and should give known words, and letters that are all of one language."""
    text = data.decode(encoding, "replace").lower()
    accented = {word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()}
    letters = re.findall(r"[^\0-\x7f]", text)
    return (
        "\ufffd" not in text,
        sum(bool(get_meanings(fold_text(word))) for word in accented),
        max(sum(letter in alphabet for letter in letters) for alphabet in _ALPHABETS),
    )


def split_table(text: str, delimiter: str = "") -> tuple[list[list[str]], str]:
    """Returns the rows of cells and the delimiter they were split at, which is detected if none is given."""
    declared = re.match(r'"?sep=(.)"?[^\r\n]*', text, re.IGNORECASE)
    if declared:
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    try:
        delimiter = delimiter or _detect_delimiter(text[:_SAMPLE_CHARACTERS])
        return _split_rows(text, delimiter, strict=True), delimiter
    except csv.Error:
        raise PlanningError(
            tr("A quotation mark in the file is never closed. Mend it, or save the table as XLSX."), "FILE"
        ) from None


def _split_rows(text: str, delimiter: str, strict: bool = False) -> list[list[str]]:
    if delimiter == ",":
        text = _BARE_VECTOR.sub(r'"\g<0>"', text)
    lines = io.StringIO(text, newline=None)
    if delimiter == ALIGNED:
        return [[cell.strip('"') for cell in re.split(r"\s{2,}", line.strip())] for line in lines]
    source = map(str.strip, lines) if delimiter == " " else lines
    rows = [[cell.strip() for cell in row] for row in csv.reader(source, delimiter=delimiter, skipinitialspace=True)]
    # An open quote swallows the rows after it into one cell.
    if strict and any(cell.count("\n") and cell.count(delimiter) >= max(len(row), 3) for row in rows for cell in row):
        raise csv.Error
    return rows


def _detect_delimiter(sample: str) -> str:
    """The first that gives rows of numbers under a header as wide as they are."""
    scores = {}
    for delimiter in DELIMITERS:
        rows = _split_rows(sample, delimiter)
        numbers = [count_numbers(row) for row in rows]
        widths = sorted(len(row) for row, count in zip(rows, numbers) if count >= 2)
        lacking = {widths[len(widths) // 2] - len(row) for row, count in zip(rows, numbers) if widths and count < 2}
        # R names no column of row labels, so its header is one short.
        scores[delimiter] = len(widths), 2 if 0 in lacking else int(1 in lacking and widths[0] > 2)
    most = max(count for count, _ in scores.values())
    if most == 0:
        return next((delimiter for delimiter in DELIMITERS if delimiter in sample), ",")
    best = max((delimiter for delimiter in scores if scores[delimiter][0] >= 0.6 * most), key=lambda d: scores[d][1])
    if best == " " and not scores[best][1]:  # cells such as "from 8 cm" have more numbers than their table
        even = (each for each in ";\t" if len({len(row) for row in _split_rows(sample, each) if row} - {1}) == 1)
        return next(even, best)
    return best
