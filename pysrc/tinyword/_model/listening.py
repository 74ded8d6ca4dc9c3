"""The section that has a `phonetic` model listen with a search, a verifier and a session.

docs/reference/model-format.md says what each field does.
"""

import contextlib
import dataclasses
import struct
from collections.abc import Iterator, Sequence

from tinyword._engine.container import Sections, block, split_blocks
from tinyword._engine.frontend import NAT
from tinyword._engine.native import CERTAIN
from tinyword._language.grammar import Grammar
from tinyword._model import search_graph
from tinyword._model.chains import Chains
from tinyword._model.notes import pack_notes, unpack_notes
from tinyword._model.parts import PHONETIC
from tinyword._model.search_graph import Entry, Flag, Sentences
from tinyword._model.sentence_graph import MAX_EDGES, MAX_ROWS, WORD_EDGE, Row, Size, Way
from tinyword._model.session import Session, Tuning
from tinyword._model.word_rows import GROUP, layer_of, rows_of, split_chains, with_chains
from tinyword._util.errors import TinywordError

TAG = b"LSTN"
_ALONE_TAG = b"lone"
_SEARCH = struct.Struct("<11H2x5Hh3H2x")
_SESSION = struct.Struct("<I3HhHBx")
_WORD = struct.Struct("<hH")
_NOT_ITS_OWN = 0xFFFF
_RIVALS_A_LAYER = 32
_FEWEST_TOKENS = 8
# A trunk of fewer bytes leaves less room: 8 KB of RAM for a list, and 16 KB for a grammar.
_SMALL_TRUNK_BYTES, _SMALL_LIST_TOKENS, _SMALL_GRAMMAR_TOKENS = 100_000, 24, 64
_NEVER_Q8 = 0xFFFF  # The cost of the method's own pauses, since the graph has edges for them.


@dataclasses.dataclass(frozen=True)
class Rules:
    """The search's and the session's. They are in nats, but for times and counts."""

    tokens: int = 32  # For a list; or a quarter of its states, if that is more,
    most_tokens: int = 96  # up to this, which a grammar has.
    beam: float = 46
    floor: float = 16
    restart: float = 22
    word: float = 1
    repeat: float = 7
    skip: float = 1.25
    unheard: float = 2.5
    noise: float = 2
    toll: float = 0.75
    patience: float = 4
    hold_ms: int = 128
    pause_ms: int = 400
    cut_ms: int = 96
    cut: float = 0.75
    background: float = 0.5
    handicap: float = 0.5  # A share.
    gap_ms: int = 400
    other_ms: int = 160
    other_depth: int = 26  # Levels of 0.54 dB.
    least: float = -10
    least_asleep: float = -5  # So that talk does not give a stream of refused wake words.
    remembered_ms: int = 4000


FOR_WORDS = Rules()
# A cheap restart and dear words keep sentences that began in noise from filling the pool.
FOR_SENTENCES = Rules(
    restart=12, word=3, toll=1, patience=12, pause_ms=1000, gap_ms=1000, remembered_ms=8000
)


@dataclasses.dataclass(frozen=True)
class Listening:
    method: bytes  # A PHON section. Its trunk and its silence count, and its chains do not.
    verifier: bytes  # Its block.
    rivals: Sequence[Row]  # Without the silence.
    words: int
    entries: Sequence[Entry] = ()  # A model of sentences keeps them too, to take another grammar.
    session: Session = dataclasses.field(default_factory=Session)
    sentences: Sentences | None = None

    @classmethod
    def of(cls, sections: Sections) -> "Listening":
        """Of a checked model."""
        search, verifier, _, graph, *layers = split_blocks(sections[TAG])
        rival_layers = _SEARCH.unpack_from(search, 4)[-2]
        rivals, rows = (
            [row for layer in own for row in rows_of(layer)]
            for own in (layers[:rival_layers], layers[rival_layers:])
        )
        method, words = sections[PHONETIC.tag], int.from_bytes(sections[b"WORD"][:4], "little")
        known = cls(method, verifier, rivals[1:], words, session=session_in(sections[TAG]))
        with _refusing_damage():
            if not search_graph.has_sentences(graph):
                chains = zip(
                    search_graph.entry_endings(graph), split_chains(method)[1], strict=True
                )
                entries = [Entry(end.word, *own, end.shift, end.flags) for end, own in chains]
                return dataclasses.replace(known, entries=entries)
            entries = [
                Entry(
                    range(words)[word],
                    [rows[at] for at in own],
                    list(map(int, pauses)),
                    shift_q8 / NAT,
                    Flag(flags),
                )
                for word, own, pauses, shift_q8, flags in unpack_notes(sections[_ALONE_TAG])
            ]
            sentences = search_graph.sentences_in(graph, Chains.split_off(method)[0].states, rows)
            return dataclasses.replace(known, entries=entries, sentences=sentences)

    def with_word(self, word: int, entries: Sequence[Entry]) -> "Listening":
        """These take the place of any that it has, and of their guards but for typed phrases."""
        kept = [each for each in self.entries if each.word != word or Flag.IS_PHRASE in each.flags]
        return dataclasses.replace(self, words=max(self.words, word + 1), entries=[*kept, *entries])

    def under(self, grammar: Grammar, joined: Sequence[Way] = ()) -> "Listening":
        """`joined` are words whose ends follow the words beside them."""
        alone = [entry.way for entry in self.entries if Flag.IS_PHRASE not in entry.flags]
        replaced = {(way.word, way.guards) for way in joined}
        others = [way for way in alone if (way.word, way.guards) not in replaced]
        silence = split_chains(self.method)[0]
        for ways in ([*joined, *others], alone) if joined else (alone,):
            with _refusing_damage(), contextlib.suppress(OverflowError):
                sentences = search_graph.sentences_of(grammar, ways, self.entries, silence)
                return dataclasses.replace(self, sentences=sentences)
        raise TooLargeError()

    def sections(self) -> Sections:
        rules, sentences, notes = self._rules, self.sentences, {}
        entries = list(map(self._flagged, self.entries))
        if sentences:
            rows = [*sentences.rows, *(row for entry in entries for row in entry.rows)]
            sentences = sentences._replace(rows=list(dict.fromkeys(rows)))
            notes = {_ALONE_TAG: _notes(entries, sentences.rows)}
            entries = [each for each in entries if each.flags & (Flag.WAKES | Flag.IS_PHRASE)]
        try:
            graph = search_graph.packed(entries, sentences)
        except OverflowError:
            raise TooLargeError() from None
        rivals = _layers([split_chains(self.method)[0], *self.rivals], _RIVALS_A_LAYER)
        groups = _layers(sentences.rows, GROUP) if sentences else []
        search = _search_block(rules, _pools(rules, entries, sentences), len(rivals), len(groups))
        session = _session_block(rules, self.session, self.words)
        chains = [(entry.rows, entry.pauses) for entry in entries]
        return notes | {
            PHONETIC.tag: with_chains(self.method, chains, _NEVER_Q8),
            TAG: b"".join([search, self.verifier, session, graph, *rivals, *groups]),
        }

    @property
    def _rules(self) -> Rules:
        rules = FOR_SENTENCES if self.sentences else FOR_WORDS
        if self.sentences and any(Flag.REPEATS in each.flags for each in self.sentences.endings):
            # A string fits any speech fairly well, so other sentences must bear falling behind it.
            rules = dataclasses.replace(rules, restart=16, word=0, toll=0.75)
        if sum(map(len, split_blocks(self.method)[1:-2])) >= _SMALL_TRUNK_BYTES:
            return rules
        if not self.sentences:
            return dataclasses.replace(rules, tokens=_SMALL_LIST_TOKENS)
        return dataclasses.replace(rules, most_tokens=min(rules.most_tokens, _SMALL_GRAMMAR_TOKENS))

    def _flagged(self, entry: Entry) -> Entry:
        """A phrase to refuse is listened for even while the model sleeps."""
        waking = self.session.wake_words
        wakes = entry.word in waking or (bool(waking) and Flag.IS_PHRASE in entry.flags)
        return entry._replace(flags=entry.flags & ~Flag.WAKES | Flag(Flag.WAKES * wakes))


def _notes(entries: Sequence[Entry], rows: Sequence[Row]) -> bytes:
    numbers = {row: number for number, row in enumerate(rows)}
    return pack_notes(
        [
            [word, [numbers[row] for row in own], list(pauses), round(shift * NAT), int(flags)]
            for word, own, pauses, shift, flags in entries
        ]
    )


def _layers(rows: Sequence[Row], size: int) -> list[bytes]:
    return [layer_of(rows[at : at + size]) for at in range(0, len(rows), size)]


def _pools(rules: Rules, entries: Sequence[Entry], sentences: Sentences | None) -> tuple[int, int]:
    """How many tokens and links the search has room for. It keeps a third of the links free."""
    states = sum(len(entry.rows) + len(entry.pauses) for entry in entries)
    parts = max((len(entry.pauses) for entry in entries), default=0)
    if sentences:
        states += sum(not symbol & WORD_EDGE for symbol, _ in sentences.edges)
        tokens = max(min(states, rules.most_tokens), _FEWEST_TOKENS)
        return tokens, 3 * (tokens + sentences.most_words + parts) // 2
    tokens = max(min(states, max(rules.tokens, states // 4), rules.most_tokens), _FEWEST_TOKENS)
    return tokens, (3 * (tokens + parts) if parts else tokens) // 2 + _FEWEST_TOKENS


def _search_block(rules: Rules, pools: tuple[int, int], rival_layers: int, groups: int) -> bytes:
    costs = rules.beam, rules.floor, rules.restart, rules.word, rules.repeat, rules.skip
    others = rules.unheard, rules.noise, rules.toll, rules.patience
    costs_q8 = (round(each * NAT) for each in (*costs, *others))
    times = rules.hold_ms, rules.pause_ms, rules.cut_ms
    rest_q8 = (round(each * NAT) for each in (rules.cut, rules.background, rules.handicap))
    return block(_SEARCH.pack(*pools, *costs_q8, *times, *rest_q8, rival_layers, groups))


def _session_block(rules: Rules, session: Session, words: int) -> bytes:
    times = round(1000 * session.seconds), rules.gap_ms, rules.other_ms
    least = rules.least_asleep if session.wake_words else rules.least
    rest = rules.other_depth, round(least * NAT), rules.remembered_ms, session.is_anywhere
    tunings = (session.tunings.get(word, Tuning()) for word in range(words))
    return block(
        _SESSION.pack(*times, *rest)
        + b"".join(
            _WORD.pack(round(bias * NAT), _NOT_ITS_OWN if own is None else round(own * CERTAIN))
            for bias, own in tunings
        )
    )


def session_in(section: bytes) -> Session:
    """Of a checked section."""
    _, _, own, graph, *_ = split_blocks(section)
    wait_ms, *_, is_anywhere = _SESSION.unpack_from(own, 4)
    entries = search_graph.entry_endings(graph)
    waking = [
        each.word for each in entries if each.flags & (Flag.WAKES | Flag.GUARDS) == Flag.WAKES
    ]
    tunings = {
        word: Tuning(bias / NAT, None if level == _NOT_ITS_OWN else level / CERTAIN)
        for word, (bias, level) in enumerate(_WORD.iter_unpack(own[4 + _SESSION.size :]))
        if (bias, level) != (0, _NOT_ITS_OWN)
    }
    return Session(tuple(sorted(set(waking))), wait_ms / 1000, bool(is_anywhere), tunings)


def has_sentences(section: bytes) -> bool:
    return search_graph.has_sentences(split_blocks(section)[3])


def size_of(section: bytes) -> Size:
    search, _, _, graph, *_ = split_blocks(section)
    tokens, *_, groups = _SEARCH.unpack_from(search, 4)
    return Size(search_graph.edge_count(graph), GROUP * groups, tokens)


def rival_bytes(section: bytes) -> int:
    search, _, _, _, *layers = split_blocks(section)
    return sum(map(len, layers[: _SEARCH.unpack_from(search, 4)[-2]]))


class TooLargeError(TinywordError):
    def __init__(self) -> None:
        super().__init__(
            f"The words and sentences need more than {MAX_EDGES:,} states, or more than "
            f"{MAX_ROWS:,} different ones. Each sound of a word takes two. Use fewer words, or a "
            "smaller grammar."
        )


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, LookupError, struct.error) as error:
        raise TinywordError("The model's words are damaged. Train it again.") from error
