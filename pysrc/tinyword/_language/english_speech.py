"""How written English is pronounced, word by word and in a phrase."""

import re

from tinyword._language import arpabet, guessing, lexicon
from tinyword._language.english_numbers import Words
from tinyword._language.english_text import tokens
from tinyword._language.phones import Phrase, Pronunciation, is_stressed, is_vowel
from tinyword._language.reading import Reading

# Where the lexicon gives what the letters stand for, or a form that nobody says alone, or lacks a
# common one.
_CORRECTED = {
    "to": ("T UW1", "T AH0"),
    "twenty": ("T W EH1 N T IY0", "T W EH1 N IY0"),
    "seventy": ("S EH1 V AH0 N T IY0", "S EH1 V AH0 N D IY0"),
    "ninety": ("N AY1 N T IY0", "N AY1 N D IY0"),
    "tv": ("T IY2 V IY1",),
    "dr": ("D AA1 K T ER0", "D R AY1 V"),
    "zeroth": ("Z IH1 R OW0 TH",),
    "mic": ("M AY1 K",),
    "mics": ("M AY1 K S",),
    "aux": ("AA1 K S",),
    "hvac": ("EY1 CH V AE2 K",),
    "oled": ("OW1 L EH2 D",),
    "ios": ("AY2 OW2 EH1 S",),
    "milliamp": ("M IH1 L IY0 AE2 M P",),
    "milliamps": ("M IH1 L IY0 AE2 M P S",),
    "millivolt": ("M IH1 L IY0 V OW2 L T",),
    "millivolts": ("M IH1 L IY0 V OW2 L T S",),
    "kilohertz": ("K IH1 L AH0 HH ER2 T S",),
    "gigahertz": ("G IH1 G AH0 HH ER2 T S",),
}
_WEAK_FORMS = {
    "a": "AH0", "an": "AH0 N", "the": "DH AH0", "to": "T AH0", "for": "F ER0", "of": "AH0 V",
    "and": "AH0 N D", "or": "ER0", "can": "K AH0 N", "than": "DH AH0 N", "was": "W AH0 Z",
}  # fmt: skip
# The lexicon has these as words, but they are often meant as letters.
_INITIALISMS = "ai", "aol", "ct", "ev", "id", "ip", "led", "ms", "mph", "os"
_INITIALISMS_IN_CAPITALS = "am", "ar", "it", "la", "pa", "un", "ups", "us"
_LONGEST_INITIALISM = 5
_ENDINGS = {"ll": ("L",), "d": ("D",), "ve": ("V",), "re": ("ER0",)}
_HYPHENATED = re.compile(r"\b([A-Za-z]+)[-\u2010\u2011]([A-Za-z]+)\b")
_CASED_PART = re.compile(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# Letters that an English word could start and end with.
_SAYABLE = re.compile(
    r"(s?[ckp][hlrw]?|s?t[hrw]?|s[chlmnqw]?|[bfg][lr]|[dw]r|[dgkrwz]h|[cst]hr|[dkt]w|kn|ts|[a-z])?"
    r"[aeiouy]([a-z]*[aeiouy])?"
    r"([lmnrw]?([cst]h|ck|[a-z])|[cfps]t|s[kp]|ght?|tch|t[tz]|ff|zz)?s?"
)


def read_aloud(text: str) -> Reading:
    """At most two ways to say it. Raises UnreadableError."""
    written, doubts = tokens(_HYPHENATED.sub(_closed_up, text))
    parts = [_token(ways, opens=at == 0) for at, ways in enumerate(written)]
    choices = [part.phrases for part in parts]
    usual = [_usual(ways, choices[at + 1 :]) for at, ways in enumerate(choices)]
    both = (sum(said, ()) for said in (usual, _other(usual, choices)))
    guessed = (word for part in parts for word in part.guessed)
    return Reading(tuple(dict.fromkeys(both)), tuple(dict.fromkeys(guessed)), tuple(doubts))


def entry_in_sentence(word: str) -> str:
    """Alone, "a" and "to" are said in full. Among other words, they are most often weak."""
    if word.lower() not in _WEAK_FORMS or (word.isupper() and word != "A"):
        return word
    return f"{word} = {_WEAK_FORMS[word.lower()]} | {arpabet.shown(read_aloud(word).phrases[0])}"


def _closed_up(pair: re.Match[str]) -> str:
    """The lexicon has "wifi", which "wi-fi" means. But "go-on" is not "goon"."""
    first, second = pair[1].lower(), pair[2].lower()
    is_one_word = lexicon.look_up(first + second) and not (
        lexicon.look_up(first) and lexicon.look_up(second)
    )
    return first + second if is_one_word else pair[0]


def _usual(ways: tuple[Phrase, ...], following: list[tuple[Phrase, ...]]) -> Phrase:
    """Words such as "to" and "for" are reduced, except at the end. "The" is not before a vowel."""
    reduced = _reduced(ways)
    if not following or not reduced:
        return _full(ways)[0]
    if reduced[0] == (("DH", "AH0"),) and is_vowel(following[0][0][0][0]):
        return _full(ways)[0]
    return reduced[0]


def _other(usual: list[Phrase], choices: list[tuple[Phrase, ...]]) -> list[Phrase]:
    """With another reading of one word if there is any, and otherwise with nothing reduced."""
    # From the end, since the first word is already known to be a verb if it can be.
    for at, ways in reversed(list(enumerate(choices))):
        if len(_full(ways)) > 1:
            return [*usual[:at], _full(ways)[1], *usual[at + 1 :]]
    careful = [_full(ways)[0] for ways in choices]
    if careful != usual or len(choices) == 1:
        return careful
    return [(_reduced(ways) or ways)[0] for ways in choices]


def _full(ways: tuple[Phrase, ...]) -> list[Phrase]:
    return [way for way in ways if any(map(is_stressed, way))] or list(ways)


def _reduced(ways: tuple[Phrase, ...]) -> list[Phrase]:
    return [way for way in ways if way not in _full(ways)]


def _token(ways: list[Words], opens: bool) -> Reading:
    if len(ways) == 1 and len(ways[0]) == 1 and not (ways[0] == ("A",) and not opens):
        return _word(ways[0][0], opens)
    readings = [_run(words) for words in ways]
    return Reading(tuple(each.phrases[0] for each in readings), readings[0].guessed)


def _run(words: Words) -> Reading:
    """The commonest way to say words that belong together. A capital alone is a letter."""
    parts = [
        Reading((_spelt(word),)) if len(word) == 1 and word.isupper() else _word(word)
        for word in words
    ]
    phrase = tuple(word for part in parts for word in part.phrases[0])
    return Reading((phrase,), tuple(word for part in parts for word in part.guessed))


def _word(written: str, opens: bool = False) -> Reading:
    word = written.lower()
    if re.fullmatch("[A-Z]{2,}s", written):
        return _with_ending(_word(written[:-1]), "s")
    if known := _known(word, opens):
        said = tuple((each,) for each in known)
        if written.isupper() and word in _INITIALISMS + _INITIALISMS_IN_CAPITALS:
            return Reading((_spelt(word), *said))
        return Reading((*said, _spelt(word)) if word in _INITIALISMS else said)
    stem, _, ending = written.rpartition("'")
    if stem and (ending.lower() == "s" or ending.lower() in _ENDINGS):
        return _with_ending(_word(stem), ending.lower())
    if stem:
        return _word(written.replace("'", ""))
    if len(parts := _CASED_PART.findall(written)) > 1:
        return _run(tuple(parts))
    return _unknown(written)


def _known(word: str, opens: bool) -> tuple[Pronunciation, ...]:
    """A command most often opens with a verb."""
    corrected = tuple(tuple(each.split()) for each in _CORRECTED.get(word, ()))
    with_apostrophe = re.sub("nt$", "n't", word)
    return corrected or lexicon.look_up(word, verb_first=opens) or lexicon.look_up(with_apostrophe)


def _unknown(written: str) -> Reading:
    word = written.lower()
    guess, letters = (guessing.guess(word),), _spelt(word)
    is_short = len(word) <= _LONGEST_INITIALISM
    if not any(map(is_vowel, guess[0])) or (is_short and not _SAYABLE.fullmatch(word)):
        return Reading((letters,), () if written.isupper() else (written,))
    if written.isupper() and len(word) <= 3:
        return Reading((letters,))
    if written.isupper() and is_short:
        return Reading((letters, guess), (written,))
    return Reading((guess, letters) if len(word) <= 3 else (guess,), (written,))


def _spelt(letters: str) -> Phrase:
    return tuple(next(filter(is_stressed, lexicon.look_up(each))) for each in letters.lower())


def _with_ending(stem: Reading, ending: str) -> Reading:
    def ended(word: Pronunciation) -> Pronunciation:
        return guessing.with_s(word) if ending == "s" else word + _ENDINGS[ending]

    return stem._replace(phrases=tuple((*way[:-1], ended(way[-1])) for way in stem.phrases))
