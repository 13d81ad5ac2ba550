"""The words by which columns and values are recognised: those in vocabulary.ini, and the user's own."""

from __future__ import annotations

import configparser
import re
import unicodedata
from functools import lru_cache
from pathlib import Path

from ...i18n import tr
from ..basics.errors import PlanningError

_BUILT_IN = Path(__file__).with_name("vocabulary.ini")
# Cyrillic letters that look Latin are folded in names and in the word lists alike.
LOOKALIKES = str.maketrans("авеёкмнорстух", "abeekmhopctyx")
_WORDS = re.compile(r'[^\W\d_]+|\d+|[#"]')
_DBH = ("dbh", "bhd")  # no other word begins so
_OFTEN_CUT_SHORT = ("diameter", "girth", "azimuth", "distance")  # by hand, or to fit a shapefile
GARBLED = re.compile("\ufffd|[À-ÿ]{4}")  # text that was read in the wrong encoding
_own_text = ""


def use_own_words(path: Path) -> None:
    """Adds the words in the user's file, if there is one, in place of any added before."""
    global _own_text
    try:
        text = path.read_text(encoding="utf-8-sig") if path.is_file() else ""
        unknown = set(_parse_word_list(text)) - set(_parse_word_list(_BUILT_IN.read_text(encoding="utf-8")))
        cause = tr("there is no section [{name}]", name=min(unknown)) if unknown else ""
    except (OSError, UnicodeError):
        cause = tr("it is not UTF-8 text")
    except configparser.Error:
        cause = tr("each line must be a [section] or “note = words”")
    if cause:
        raise PlanningError(tr("Your word list “{path}” cannot be read: {cause}. Mend it.", path=path, cause=cause))
    if text != _own_text:
        _own_text = text
        for cached in (_load_vocabulary, get_meanings, split_words):
            cached.cache_clear()


def _parse_word_list(text: str) -> dict[str, list[str]]:
    parser = configparser.ConfigParser(interpolation=None, strict=False, delimiters="=")
    parser.read_string(text)
    return {name: " ".join(parser[name].values()).split() for name in parser.sections()}


def fold_text(text: str) -> str:
    """Drops case and accents, and replaces the Cyrillic letters that look Latin, for comparing names."""
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return bare.casefold().replace("ł", "l").translate(LOOKALIKES)


@lru_cache(maxsize=1)
def _load_vocabulary() -> tuple[dict[str, set[str]], list[tuple[re.Pattern[str], str]]]:
    """The meanings of each whole word, and the meaning of each pattern."""
    whole: dict[str, set[str]] = {}
    patterns = []
    for text in (_BUILT_IN.read_text(encoding="utf-8"), _own_text):
        for meaning, entries in _parse_word_list(text).items():
            for entry in map(fold_text, entries):
                if "*" in entry:
                    patterns.append((re.compile(r"\w*".join(map(re.escape, entry.split("*")))), meaning))
                else:
                    whole.setdefault(entry, set()).add(meaning)
    for meaning in _OFTEN_CUT_SHORT:
        starts = {word[:end] for word in whole if meaning in whole[word] for end in range(5, len(word))}
        patterns.append((re.compile("|".join(map(re.escape, starts))), meaning))
    return whole, patterns


@lru_cache(maxsize=16384)
def get_meanings(word: str) -> frozenset[str]:
    """The sections of the vocabulary that hold this folded word. Patterns count only where no whole word does."""
    whole, patterns = _load_vocabulary()
    return frozenset(whole.get(word) or (meaning for pattern, meaning in patterns if pattern.fullmatch(word)))


@lru_cache(maxsize=4096)
def split_words(name: str) -> tuple[str, ...]:
    """Splits a name into folded words: at punctuation, digits and changes of case, and between two known words."""
    spaced = re.sub(r"(?<=[a-zа-я]{2})(?=[A-ZА-Я])", " ", unicodedata.normalize("NFC", name).replace("№", " № "))
    return tuple(part for word in _WORDS.findall(fold_text(spaced)) for part in _split_compound(word))


def _split_compound(word: str) -> tuple[str, ...]:
    whole = _load_vocabulary()[0]
    if word not in whole and not word.isdigit():
        for index in range(1, len(word)):
            first, second = word[:index], word[index:]
            telling = min(len(first), len(second)) > 1 or first in "xydh" or second in "xym"
            if telling and first in whole and second in whole:
                return first, second
        if word.startswith(_DBH):
            return word[:3], word[3:]
        if word[-1] in "en" and "position" in whole.get(word[:-1], ()) and len(word) > 3:
            return word[:-1], word[-1]
        if word[-1] in "xy" and len(word) > 6 and len(parts := _split_compound(word[:-1])) > 1:
            return (*parts, word[-1])
    return (word,)


def means(name: str, *wanted: str) -> bool:
    """Tells whether any word of the name has one of these meanings."""
    return any(not get_meanings(word).isdisjoint(wanted) for word in split_words(name))


def list_other_words(name: str, *expected: str) -> list[str]:
    """The words of the name that have none of these meanings."""
    return [word for word in split_words(name) if get_meanings(word).isdisjoint(expected)]
