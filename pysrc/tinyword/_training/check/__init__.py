"""What to fix in a corpus before training. docs/guide/recording.md has the rules."""

import hashlib
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from tinyword._audio.muffling import Muffling, muffled
from tinyword._audio.samples import SilentError, decode, to_samples
from tinyword._audio.source import as_fault
from tinyword._corpus import UNKNOWN, Clip, Corpus
from tinyword._corpus.usable import cut_up, cutting_note, repeated_takes
from tinyword._engine.native import Int16s
from tinyword._training.check import labels, sound
from tinyword._util.errors import TinywordError
from tinyword._util.progress import track

_ADVISED_TAKES = 3
_SHORT_SHARE = 0.65


class Word(NamedTuple):
    word: str
    takes: int
    usable: int
    speakers: int


class Finding(NamedTuple):
    clip: Clip
    problem: str
    detail: str  # What was found, and what to do.


class Checked(NamedTuple):
    clips: int
    words: list[Word]
    findings: list[Finding]  # In the corpus's order.
    advice: list[str]  # On the corpus as a whole.


class _Recording(NamedTuple):
    clip: Clip
    faults: dict[str, str]
    samples: Int16s | None  # None if it cannot be used.


def _recordings(corpus: Corpus, advice: list[str]) -> Iterator[_Recording]:
    """One for each take. `corpus` keeps the samples, so that no file is decoded again."""
    cut = {}
    microphones: dict[str | None, Muffling] = defaultdict(Muffling)
    for clip in track(corpus.clips, "Listening"):
        warnings: list[str] = []
        try:
            recorded, rate = decode(clip.path, warnings.append, corpus.channel)
        except TinywordError as error:
            problem = "silent" if isinstance(error, SilentError) else "unreadable"
            yield _Recording(clip, {problem: str(error)}, None)
            continue
        if microphones[clip.speaker].hear(recorded, rate):
            advice.append(muffled(f"the takes of {clip.speaker}" if clip.speaker else corpus.name))
        takes = {clip: recorded}
        if spans := repeated_takes(corpus, clip, recorded, rate, warnings.append):
            cut[clip.path] = spans
            parts = (recorded[slice(*span.in_samples(rate))] for span in spans)
            takes = dict(zip(cut_up([clip], cut), parts, strict=True))
        for take, signal in takes.items():
            samples = corpus.kept(
                (take.path, sound.RATE), partial(to_samples, signal, rate, sound.RATE)
            )
            faults = {fault.problem: str(fault) for fault in map(as_fault, warnings)}
            faults |= sound.faults(signal, samples, corpus.connected or clip.label == UNKNOWN)
            yield _Recording(take, faults, None if "silent" in faults else samples)
    if cut:
        advice.append(cutting_note(cut))


def check(corpus: Corpus) -> Checked:
    corpus = corpus.keeping_audio()
    advice: list[str] = []
    recordings = list(_recordings(corpus, advice))
    corpus = corpus.subset(each.clip for each in recordings)
    findings: list[tuple[int, Finding]] = []
    usable: dict[int, Clip] = {}
    outlines: dict[int, tuple[bool, int]] = {}
    firsts: dict[bytes, Clip] = {}
    for index, (clip, faults, samples) in enumerate(recordings):
        if samples is not None:
            key = hashlib.sha256(samples.tobytes()).digest()
            if key in firsts:
                faults["duplicate"] = _duplicate(clip, firsts[key])
            else:
                firsts[key] = usable[index] = clip
                if "cut off" not in faults:
                    outlines[index] = sound.outline(samples)
        findings += [(index, Finding(clip, *fault)) for fault in faults.items()]

    for index in _lacking_a_start(corpus, outlines):
        detail = "It starts at full strength. Record the whole word."
        findings.append((index, Finding(corpus.clips[index], "cut off", detail)))
    good = corpus.subset(usable.values())
    heard = {} if corpus.connected else labels.heard_otherwise(good)
    for index, clip in usable.items():
        if clip in heard:
            detail = f"It sounds like {heard[clip]!r}. Listen to it, and relabel or remove it."
            findings.append((index, Finding(clip, "mislabelled", detail)))
    words = _words(corpus, good)
    in_order = [finding for _, finding in sorted(findings, key=lambda each: each[0])]
    return Checked(len(corpus.clips), words, in_order, advice + _advice(corpus, words))


def _lacking_a_start(corpus: Corpus, outlines: dict[int, tuple[bool, int]]) -> Iterator[int]:
    """Trimming also leaves an abrupt start, but not a word that is short for its speaker."""
    takes = defaultdict(list)
    for index in outlines:
        takes[corpus.clips[index].label, corpus.clips[index].speaker].append(index)
    for own in takes.values():
        usual = statistics.median(outlines[index][1] for index in own)
        for index in own:
            is_abrupt, length = outlines[index]
            if is_abrupt and (len(own) < _ADVISED_TAKES or length < _SHORT_SHARE * usual):
                yield index


def _duplicate(clip: Clip, first: Clip) -> str:
    labelled = "" if first.label == clip.label else f", which is labelled {first.label!r}"
    return f"It is the same recording as {first.path}{labelled}. Remove one."


def _words(corpus: Corpus, good: Corpus) -> list[Word]:
    takes = Counter(word for clip in corpus.clips for word in corpus.said(clip))
    said = [(word, clip.speaker) for clip in good.clips for word in good.said(clip)]
    usable = Counter(word for word, _ in said)
    speakers = Counter(word for word, speaker in set(said) if speaker is not None)
    return [Word(word, takes[word], usable[word], speakers[word]) for word in sorted(takes)]


def _advice(corpus: Corpus, words: list[Word]) -> list[str]:
    advice = [
        f"{first!r} and {second!r} will train as two words. If they are one, rename one."
        for first, second in corpus.lookalikes
    ]
    if len(corpus.words) < 2:
        advice.append("There are fewer than two words, and a model tells two or more apart.")
    for word, _, usable, _ in words:
        if not usable:
            advice.append(f"{word!r} has no usable take. Record it again.")
        elif usable < _ADVISED_TAKES and word != UNKNOWN:
            advice.append(f"{word!r} has too few takes. Record at least {_ADVISED_TAKES}.")
    return advice
