"""The spotter to the integer, as docs/reference/model-format.md has it, within an utterance."""

import struct
from typing import NamedTuple

import numpy as np

NO_WAKE_WORD = 0xFFFF
RUN, FRAME, RATE = 256, 240, 8000  # Samples.


class Path(NamedTuple):
    total: int
    passed: int  # The sum of the means of earlier states.
    gains: tuple[int, ...] = ()  # In its own state.
    age: int = 0

    @property
    def means(self):
        own = sum(self.gains) * round(4096 / len(self.gains)) >> 12 if self.gains else 0
        return self.passed + own


class Word(NamedTuple):
    total: int
    margin: int
    word: int
    first: int
    end: int


class Spotter:
    def __init__(self, section, first_states, cut_short, levels, delay):
        fields = struct.unpack_from("<IH2B2h" + 2 * "2B2H" + "Hh2B3H", section)
        self.awake, self.wake_word, self.is_anywhere, self.hold = fields[:4]
        self.background, self.least = fields[4:6]
        self.of_commands, self.of_others = fields[6:10], fields[10:14]
        self.bonus, self.likely = fields[14:16]
        self.of_talk, self.most_for_talk = fields[16:20], fields[20]
        self.needs = list(struct.iter_unpack("<H2h2x", section[36:]))
        self.first_states, self.cut_short, self.delay = first_states, cut_short, delay
        self.chains = [
            [Path(-n * cut_short, -n * cut_short) for n in range(1, 1 + length)]
            for length in np.diff(first_states).tolist()
        ]
        self.levels, self.runs = list(levels), 0
        self.pending = self.settled = self.held = self.woke_at = None
        self.is_new = False

    def overlaps(self, path, word):
        return self.runs - path.age < word.end - 2

    def counts(self, word):
        return self.wake_word in (NO_WAKE_WORD, word) or self.woke_at is not None

    def may_be_anywhere(self, word):
        return self.is_anywhere if self.wake_word == NO_WAKE_WORD else word == self.wake_word

    def advance(self, scores):
        if scores[0] > self.background and self.runs < len(self.levels):
            self.levels[self.runs] = 0
        gains = np.clip(scores - max(scores[0], self.background), -2944, 2944).tolist()
        for paths, first in zip(self.chains, self.first_states, strict=False):
            for at, (before, own) in enumerate(zip([Path(0, 0), *paths], paths[:], strict=False)):
                stays = own and (not before or own.total > before.total)
                path = own if stays else before and Path(before.total, before.means, (), before.age)
                gain, paths[at] = gains[first + at], None
                if path and len(path.gains) < 10:
                    longer = *path.gains, gain
                    paths[at] = Path(path.total + gain, path.passed, longer, min(path.age + 1, 255))
        self.runs += 1

    def consider(self, chain, missing):
        path, (word, alone, amid) = self.chains[chain][-1 - missing], self.needs[chain]
        if not path or not self.counts(word):
            return
        total = path.total - missing * self.cut_short
        if self.pending and total <= self.pending.total:
            return
        if self.settled and total <= self.settled.total and self.overlaps(path, self.settled):
            return
        fit = max((path.means - missing * self.cut_short) // len(self.chains[chain]), -2944)
        margin = fit - (amid if self.may_be_anywhere(word) else alone)
        self.pending = Word(total, margin, word, self.runs - path.age, self.runs)

    @property
    def known(self):
        return max(min(self.runs + self.delay, len(self.levels)), self.runs)

    def crowding(self, rules, word, known):
        depth, reach, *costs = rules
        if known - word.first > 48:
            return 0
        levels = dict(enumerate(self.levels))
        quiet = max(levels.get(run, 0) for run in range(word.first, word.end)) - depth
        sides = range(word.first - 1 - reach, word.first - 1), range(word.end + 1, known)
        loudness = [
            sum(min(max(levels[run] - quiet, 0), depth) for run in side if levels.get(run))
            for side in sides
        ]
        shares = [
            256 * own // max(len(side) * depth, 1)
            for own, side in zip(loudness, sides, strict=True)
        ]
        return int(np.dot(shares, costs)) >> 8

    def drop_overlapping(self, word):
        for paths in self.chains:
            paths[:] = [None if path and self.overlaps(path, word) else path for path in paths]

    def settle(self):
        word, self.pending, self.is_new = self.pending, None, True
        change = 0
        if self.may_be_anywhere(word.word):
            change = max(self.bonus - self.crowding(self.of_others, word, self.known), 0)
        elif self.wake_word == NO_WAKE_WORD:
            before, both = (
                self.crowding(self.of_commands, word, end) for end in (word.end, self.known)
            )
            change, is_likely = -both, word.margin > self.likely
            for_talk = min(self.crowding(self.of_talk, word, word.end), self.most_for_talk)
            word = word._replace(margin=word.margin - for_talk)
            if is_likely:
                self.drop_overlapping(word)
                if self.known - word.first <= 128:
                    self.levels[word.first : word.end] = [0] * (word.end - word.first)
                if word.margin <= both and both - before > 256:
                    self.held, self.is_new = word._replace(margin=word.margin - before), False
        self.settled = word._replace(margin=word.margin + change)

    def is_overtaken(self):
        return any(
            path and path.total > self.pending.total and self.overlaps(path, self.pending)
            for paths, (word, *_) in zip(self.chains, self.needs, strict=True)
            if self.counts(word)
            for path in paths
        )

    def step(self, scores):
        self.advance(scores)
        for chain in range(len(self.chains)):
            self.consider(chain, 0)
        waited = self.runs - self.pending.end if self.pending else -1
        if waited >= self.hold and (waited >= 24 or not self.is_overtaken()):
            self.settle()
        is_followed = self.held and self.pending and self.pending.first <= self.held.end + 12
        if is_followed and not self.is_new and self.pending.margin > self.likely:
            self.settled, self.held, self.is_new = self.held, None, True

    def report(self, is_accepted):
        """The word that a stream gives after this run, if any."""
        word = self.settled if self.is_new and self.settled.margin > self.least else None
        self.is_new = False
        if word:
            self.drop_overlapping(word)
            if word.word == self.wake_word:
                self.woke_at = RUN * word.end if is_accepted(word) else self.woke_at
            elif self.wake_word != NO_WAKE_WORD:
                is_in_time = (
                    self.woke_at is not None and RUN * word.first <= self.woke_at + self.awake
                )
                word = word if is_in_time else None
        # The clock of the last frame before the next run.
        clock = FRAME + RUN * (self.runs + self.delay - 1) + RUN // 2
        if self.woke_at is not None and clock - self.woke_at > self.awake + 2 * RATE:
            self.woke_at = None
        return word
