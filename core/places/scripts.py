"""Names across scripts: keys that are equal for the usual ways to write one in Latin letters."""

import re
import unicodedata
from functools import cache

LATIN = "LATIN"
_KANA = "KANA"
_ALIKE = {"HIRAGANA": _KANA, "KATAKANA": _KANA}
# For scripts that leave vowels out, or have them within a consonant's letter.
_CONSONANTS = (
    r"\b[ae]?l[\s-]?(?=\w{3})> ph>f ck>k c(?=[eiy])>s ch>C [cq]>k x>ks g>j z>s "
    r"[aeiouyhwv]> m(?=[Cdjkst])>n"
)
# By script, what to replace with what, in order. A capital stands for one sound.
_SPELLINGS = {
    LATIN: r"(?<=[aou])e> aa>a",
    "CYRILLIC": r"shch|sch|sc>S t?ch>C sh>S zh>Z x>ks t[sz]>c kh|g>h w>v [jy]>i i?[eo](?<!^o)>e "
    r"i(?=[au])>",
    "GREEK": r"(?<=[ae])[uyf]>v o[uy]>U ph>f ch|kh>h x>ks c>k mp|mb|b>v n[td]|dh>d n?g[gk]?>g "
    r"ai>e [eo]i|y>i U>u u>i",
    _KANA: r"tsu|tu>T t(?=[kpsc])> sh|sy>s ch|ty>t j|zy|dz>z (?<=[^aeiou\W])i?y(?=[auo])> "
    r"fu>hu m(?=[bpm])>n ou|oh(?![aeiou])>o",
    "HANGUL": r"ch>j k>g t>d p>b r>l sh>s eo>o eu|oo>u ee>i ae>e w(?=u)> (?<=[gnm])l>n nn>l",
    **dict.fromkeys(
        ("ARABIC", "HEBREW", "DEVANAGARI", "BENGALI", "TAMIL", "TELUGU", "KANNADA", "THAI"),
        _CONSONANTS,
    ),
}
_INDIC_CH = str.maketrans(dict.fromkeys("चछচছచಚ", "ch"))  # else c, which English reads as k


def script_of(text: str) -> str | None:
    """The script of the text's first letter that is not Latin. None if it has no rules here."""
    for char in text:
        if not char.isascii() and char.isalpha():
            script = unicodedata.name(char, LATIN).split()[0].split("-")[0]
            if (script := _ALIKE.get(script, script)) not in (LATIN, "MASCULINE", "FEMININE"):
                return script if script in _SPELLINGS else None
    return LATIN


def sound_key(text: str, script: str) -> str:
    """A name in that script or in Latin letters, without what its romanisations differ in."""
    if not text.isascii():
        from anyascii import anyascii  # an exact name never needs it

        text = anyascii(unicodedata.normalize("NFKC", text).translate(_INDIC_CH))
    key = re.sub(r"['`]", "", text.lower())
    for pattern, replacement in _rules(script):
        key = pattern.sub(replacement, key)
    return re.sub(r"(\D)\1+", r"\1", re.sub(r"[\W_]", "", key))


@cache
def _rules(script: str) -> list[tuple[re.Pattern[str], str]]:
    rules = (rule.rpartition(">") for rule in _SPELLINGS[script].split())
    return [(re.compile(pattern), replacement) for pattern, _, replacement in rules]
