"""Spells names in plain Latin letters, for programs that stumble over any others."""

from __future__ import annotations

import unicodedata

_SPELLINGS = "a,b,v,g,d,e,e,zh,z,i,j,k,l,m,n,o,p,r,s,t,u,f,h,c,ch,sh,sch,,y,,e,yu,ya,no"
_SMALL = dict(zip("абвгдеёжзийклмнопрстуфхцчшщъыьэюя№", _SPELLINGS.split(",")))
RUSSIAN_IN_LATIN = str.maketrans(
    {**{letter.upper(): spelling.title() for letter, spelling in _SMALL.items()}, **_SMALL}
)


def spell_in_latin(text: str) -> str:
    """Transliterates Russian letters and drops accents. Letters of other scripts stay as they are."""
    decomposed = unicodedata.normalize("NFKD", text.translate(RUSSIAN_IN_LATIN))
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))
