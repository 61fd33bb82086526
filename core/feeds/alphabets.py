"""Recognises Cyrillic and Greek code pages by their letters, from as little as one name."""

import math
import re

# Each alphabet from its most used letter to its least, without accents that a name seldom has.
_CYRILLIC = "аоеинксртвлпяудмйыгбіьзчцшхжюёщєїфэъўґјљњћђџ"
_GREEK = "αοιετνρςσκλμπηάίυόέγωήδύχθφβώξζψϊΐϋ"
_LETTERS = {"cp1251": _CYRILLIC, "koi8-r": _CYRILLIC, "cp866": _CYRILLIC, "cp1253": _GREEK}
_FALL_PER_RANK = 0.1  # in the logarithm of a letter's share
_ODD = -10.0  # the logarithm of the odds of a sign that is no letter, or of a capital out of place
_NO_CAPITAL = -3.0  # most words of a name start with one
_LEAST_PER_LETTER = -3.8  # real names score about -3.3, and other code pages' bytes under -4
_FEWEST_LETTERS = 5
_FEWEST_CAPITALS = 9  # a few Chinese characters can read as a word in capitals
_WORD = re.compile(r"[^\x00-\x7f«»№–—“”„’\xa0]+")


def alphabet_encoding(sample: bytes) -> str | None:
    """The code page in which the sample reads as Cyrillic or Greek names, if there is one."""
    score, encoding = max((_score(sample, encoding), encoding) for encoding in _LETTERS)
    return encoding if score > _LEAST_PER_LETTER else None


def _score(sample: bytes, encoding: str) -> float:
    """The mean logarithm of each letter's likelihood."""
    text = sample.decode(encoding, "replace")
    words = set(_WORD.findall(text))
    letters = "".join(words)
    if "\ufffd" in letters or len(letters) < max(
        _FEWEST_CAPITALS if letters.isupper() else _FEWEST_LETTERS, 2.5 * len(words)
    ):
        return -math.inf
    if letters.islower() or (encoding == "koi8-r" and letters.isupper()):
        return -math.inf  # as Hebrew reads, or capitals under the wrong code page
    likelihoods = {
        letter: math.log(_FALL_PER_RANK) - _FALL_PER_RANK * rank
        for rank, letter in enumerate(_LETTERS[encoding])
    }
    total = sum(likelihoods.get(letter, _ODD) for letter in letters.lower())
    for word in words:
        if not (word.istitle() or word.isupper()):
            total += _NO_CAPITAL if word.islower() else _ODD
    return total / len(letters)
