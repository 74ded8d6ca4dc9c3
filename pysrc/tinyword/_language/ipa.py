"""Speech sounds of any language, and how the mouth makes them.

A phone is ARPAbet, which is a sound of English, or one segment of the International Phonetic
Alphabet: any stress mark, one or more letters with their diacritics, and any tone letters, as in
`ˈaː`, `tʲ` and `ai˥˩`. An affricate or a diphthong is one segment.

A backbone's tree asks for features by name, so the features of a phone must never change.
"""

# ruff: noqa: RUF002

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

from tinyword._language import ipa_chart as chart
from tinyword._language.english_text import UnreadableError
from tinyword._language.phones import FROM_IPA, Phrase, Pronunciation

_TO_IPA = {name: ipa.replace(chart.TIE, "") for ipa, name in FROM_IPA.items()}
_LETTER = f"[{''.join([*chart.CONSONANTS, *chart.VOWELS])}][{''.join(chart.MARKS)}]*"
_SEGMENT = re.compile(f"([ˈˌ]?)((?:{_LETTER})+)([{chart.TONE_LETTERS}]*)")
_PIECE = re.compile(f"[ˈˌ.{chart.TIE}]|[{chart.TONE_LETTERS}]+|{_LETTER}")
_STRESSES = {"": (), "ˈ": ("stressed",), "ˌ": ("stressed", "secondary")}
_AFFRICATE = re.compile("pf|ts|dz|tʃ|dʒ|tɕ|dʑ|[tʈ]ʂ|[dɖ]ʐ")
_DIPHTHONG = re.compile("[aɑɐæeɛoɔœøəʌ][ɪʊʏ]|[aɑ][iu]|ei|ou")


@cache
def features(phone: str) -> frozenset[str]:
    if english := _TO_IPA.get(phone) or _TO_IPA.get(phone + "2", "").lstrip("ˌ"):
        return features(english) | {"english"}
    if not (segment := _SEGMENT.fullmatch(phone)):
        raise UnreadableError(f"{phone!r} is not one sound of the IPA")
    stress, body, tone = segment.groups()
    letters = [letter[0] for letter in re.findall(_LETTER, body)]
    if len({letter in chart.VOWELS for letter in letters}) > 1:
        raise UnreadableError(f"{phone!r} joins a vowel and a consonant")
    marks = {chart.MARKS[mark] for mark in body if mark in chart.MARKS} - {""}
    own = _vowel(letters, marks) if letters[0] in chart.VOWELS else _consonant(letters, marks)
    classes = [name for name, members in chart.CLASSES.items() if own.intersection(members)]
    return frozenset({*own, *classes, *_STRESSES[stress], *_tone(tone)})


def _consonant(letters: list[str], marks: set[str]) -> set[str]:
    first, last = (chart.CONSONANTS[letter] for letter in (letters[0], letters[-1]))
    found = {"consonant", *last}
    if "plosive" in first and "fricative" in last:
        found = found - {"fricative"} | {"affricate"}
    else:
        found |= first
    if "devoiced" in marks:
        found = found - {"voiced"} | {"voiceless"}
    if "voiced" in marks:
        found -= {"voiceless"}
    if "dental" in marks:
        found -= {"alveolar"}
    return found | marks


def _vowel(letters: list[str], marks: set[str]) -> set[str]:
    first, last = (chart.VOWELS[letter] for letter in (letters[0], letters[-1]))
    found = {"vowel", "voiced", *first, *marks}
    if len(letters) > 1:
        found.add("diphthong")
        if last & {"close", "near-close"}:
            found.add("to-high")
        found |= {f"to-{name}" for name in last & {"front", "central", "back", "rounded", "open"}}
    return found


def _tone(letters: str) -> Iterator[str]:
    if not letters:
        return
    pitches = [chart.TONE_LETTERS.index(letter) for letter in letters]
    start, end = pitches[0], pitches[-1]
    heights = "low", "low", "mid", "high", "high"
    yield from ("tone", f"tone-starts-{heights[start]}", f"tone-ends-{heights[end]}")
    if min(pitches) < min(start, end):
        yield "tone-dipping"
    elif max(pitches) > max(start, end):
        yield "tone-peaking"
    else:
        yield "tone-level" if start == end else "tone-rising" if start < end else "tone-falling"


@cache
def nearest_english(phone: str) -> str:
    """One ARPAbet phone, with its stress."""
    own = features(phone)
    if "english" in own:
        return phone
    letters = "".join(letter for letter in phone if letter in chart.CONSONANTS | chart.VOWELS)
    name = chart.HEARD_AS.get(letters) or chart.HEARD_AS[letters[-("consonant" in own)]]
    if "consonant" in own:
        return name
    if "rhotic" in own:
        name = "ER"
    return name + ("2" if "secondary" in own else "1" if own & {"stressed", "tone"} else "0")


def as_english(phrase: Phrase) -> Phrase:
    return tuple(tuple(map(nearest_english, word)) for word in phrase)


def is_vowel(phone: str) -> bool:
    return "vowel" in features(phone)


def of_arpabet(phone: str) -> str:
    """Any other phone stays as it is."""
    return _TO_IPA.get(phone, phone)


def unstressed(phone: str) -> str:
    """A tone stays, since it tells words apart."""
    return phone.lstrip("ˈˌ").rstrip("012")


def plain(phone: str) -> str:
    """Without its stress, length or tone. ARPAbet stays as it is."""
    return re.sub(f"[ˈˌːˑ{chart.TONE_LETTERS}]", "", phone)


def normalised(text: str) -> str:
    """With the letters and marks of the chart, in place of their look-alikes and ligatures."""
    text = unicodedata.normalize("NFD", text).replace("c\u0327", "ç")
    return text.translate(chart.RESPELLINGS)


def split(text: str) -> Phrase:
    """IPA text as words of phones. A dot keeps two letters apart, and a tie bar joins them."""
    return tuple(filter(None, map(_word, normalised(text).split())))


def joined(word: Pronunciation) -> str:
    """As `split` reads it back, with no more dots and tie bars than that needs."""
    text = ""
    for count, phone in enumerate(word, 1):
        tied = re.sub(f"({_LETTER})(?={_LETTER})", rf"\1{chart.TIE}", phone)
        ways = [text + dot + own for dot in ("", ".") for own in (phone, tied)]
        text = next((way for way in ways if _word(way) == word[:count]), ways[-1])
    return text


def _word(text: str) -> Pronunciation:
    if strays := _PIECE.sub("", text):
        name = unicodedata.name(strays[0], "unnamed").lower()
        raise UnreadableError(f"{strays[0]!r} ({name}) is not IPA, or is out of place")
    phones: list[str] = []
    stress, before, nucleus = "", ".", None
    for piece in _PIECE.findall(text):
        if piece in "ˈˌ":
            stress = piece
        elif piece[0] in chart.TONE_LETTERS:
            if nucleus is None:
                raise UnreadableError(f"the tone {piece} follows no vowel")
            phones[nucleus] += piece
        elif piece not in (".", chart.TIE):
            if phones and _joins(phones[-1], before, piece):
                phones[-1] += piece
            elif piece[0] in chart.VOWELS or "\u0329" in piece:
                nucleus = len(phones)
                phones.append(stress + piece)
                stress = ""
            else:
                phones.append(piece)
        before = piece
    for phone in phones:
        features(phone)
    return tuple(phones)


def _joins(phone: str, before: str, letter: str) -> bool:
    if before == chart.TIE:
        return True
    if phone.lstrip("ˈˌ") != before:
        return False
    if "\u032f" in letter:  # The mark of a vowel that is no syllable.
        return before[0] in chart.VOWELS and letter[0] in chart.VOWELS
    pair = before + letter[0]
    return bool(_AFFRICATE.fullmatch(pair) or _DIPHTHONG.fullmatch(pair))
