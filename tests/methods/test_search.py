"""The search and the verifier's arithmetic, against an exhaustive search in floating point."""

import dataclasses
import itertools

import numpy as np
import pytest

import tiny_phonetic
from support import demo_clip
from tinyword import TinywordError
from tinyword._engine.container import pack, split_blocks
from tinyword._engine.native import RUN_FACTS
from tinyword._language.grammar import compile_grammar
from tinyword._methods.phonetic import assembled
from tinyword._methods.phonetic.trunk import rows_block, rows_in
from tinyword._model import Model, file_of, listening, with_sections
from tinyword._model.listening import Listening
from tinyword._model.search_graph import Entry
from tinyword._model.stakes import CODES, code_of, stakes
from tinyword._model.verifier import Measure, Role
from tinyword._model.word_rows import rows_of

RULES = listening.FOR_WORDS
AXES = np.eye(tiny_phonetic.DIMENSIONS)
SILENCE, FILLER, BEST = 0, 2.0, 7.0  # Silence is the first axis, and each state another.


def as_rows(axes):
    return rows_of(rows_block(np.pad(10 * AXES[axes], ((0, 0), (0, 1)))))[: len(axes)]


def model_of(*entries):
    """It finds its words anywhere."""
    known = Listening.of(file_of(tiny_phonetic.listening()).sections())
    vocabulary = tiny_phonetic.vocabulary()._replace(silence=np.append(10 * AXES[0], 0), chains=[])
    changed = dataclasses.replace(
        known, method=vocabulary.listening(tiny_phonetic.verifier(), 1).method, entries=entries
    )
    return assembled(tiny_phonetic.FIRST, tiny_phonetic.WORDS, changed.sections()).spotting()


def heard(axes, seed=0, blur=0.15):
    """Directions near those axes, between two silences."""
    units = AXES[[SILENCE] * 12 + list(axes) + [SILENCE] * 12]
    units = units + np.random.default_rng(seed).normal(0, blur, units.shape)
    units /= np.linalg.norm(units, axis=1)[:, None]
    return np.rint(128 + 160 * units).clip(0, 255).astype(np.uint8)


def best_finding(model, directions):
    facts = np.zeros(len(directions), RUN_FACTS)
    facts["filler_q8"], facts["best_q8"], facts["level"] = 256 * FILLER, 256 * BEST, 100
    found = file_of(model).native.listen(directions, facts, with_words=True)
    at = found["score_q8"].argmax()
    return found[at], list(itertools.takewhile(lambda each: each["from_last"], found[at + 1 :]))


def best_stays(directions, axes):
    """Of every start, and every time in each state: the total, the start, and each one's gains."""
    scores = (directions - 128.0) / 160 @ rows_in(as_rows([SILENCE, *axes]))[:, :-1].T - FILLER
    gains = scores[:, 1:] - np.maximum(scores[:, :1], RULES.background)
    gains = gains.clip(-11.5, 11.5)
    best = -np.inf, 0, []
    for first, stays in itertools.product(
        range(9, 16), itertools.product(range(5), repeat=len(axes))
    ):
        if all(a or b for a, b in itertools.pairwise(stays)):
            edges = first + np.cumsum([0, *stays])
            own = [gains[a:b, at] for at, (a, b) in enumerate(itertools.pairwise(edges))]
            total = sum((each - RULES.toll).sum() for each in own) - RULES.skip * stays.count(0)
            best = max(best, (total, first, own), key=lambda each: each[0])
    return best


@pytest.mark.parametrize(
    "said",
    [[1, 1, 2, 2, 2, 3, 4, 4], [1, 1, 1, 3, 3, 4, 4], [1, 1, 2, 7, 3, 3, 4], [2, 2, 3, 3, 4]],
)
def test_a_candidate_is_the_best_path_and_its_odds_weigh_its_measures(said):
    directions = heard(said, len(said))
    found, _ = best_finding(model_of(Entry(0, as_rows([1, 2, 3, 4]), shift=0.5)), directions)
    _, first, gains = best_stays(directions, [1, 2, 3, 4])
    runs = sum(map(len, gains))
    assert (found["first"], found["end"]) == (first, first + runs)

    handicap = RULES.handicap * (BEST - RULES.background)
    fits = [each.mean() - handicap if len(each) else -RULES.unheard for each in gains]
    of_runs = np.concatenate(gains) - handicap
    lapse = max(-sum(of_runs[a:b]) for a in range(runs) for b in range(a, runs + 1))
    mean_gain = np.concatenate(gains).mean()
    expected = [1, 2, 2 * (np.mean(fits) + 0.5), 2 * mean_gain, 2 * runs / 4, lapse]
    measures = found["measures"] / 256
    assert measures[: Measure.STRAY] == pytest.approx(expected, abs=0.45)
    verifier = tiny_phonetic.verifier()
    odds = min(own[Role.ANYWHERE] @ measures for own in (verifier.whole, verifier.complete))
    assert found["odds_q8"] / 256 == pytest.approx(odds, abs=0.1)


def test_a_phrase_is_as_sure_as_its_weakest_part():
    model = model_of(Entry(0, as_rows([1, 2, 3, 4, 5, 6, 7, 8]), [5]))
    said = np.repeat([1, 2, 3, 4, 5, 6], 2).tolist()
    whole, _ = best_finding(model, heard([*said, 7, 7, 8, 8], blur=0))
    found, (last, _) = best_finding(model, heard([*said, 9, 9, 10, 10], blur=0))
    weakest = tiny_phonetic.verifier().word @ last["measures"][: Measure.STRAY]
    assert found["odds_q8"] == pytest.approx(weakest, abs=26)
    assert found["odds_q8"] < 0 < whole["odds_q8"]


def test_a_rival_that_is_nearly_as_good_lowers_the_odds_unless_it_means_the_same():
    own, other = as_rows([1, 2, 3, 4]), as_rows([1, 2, 3, 5])
    directions = heard(np.repeat([1, 2, 3, 4], 2), blur=0)
    directions[18:20] = np.rint(128 + 160 * (0.73 * AXES[4] + 0.68 * AXES[5]))
    alone, rivalled, spelt_twice = (
        best_finding(model_of(Entry(0, own), *more), directions)[0]["odds_q8"] / 256
        for more in ([], [Entry(1, other)], [Entry(0, other)])
    )
    assert alone == spelt_twice > 0
    assert rivalled == pytest.approx(tiny_phonetic.verifier().lead @ [1, 2 * 0.5], abs=0.2)


def test_sentences_have_the_same_code_only_if_they_mean_the_same():
    words = ["please", "set", "to", "lock", "unlock", "the", "door", "a", "one", "hundred", "two"]
    text = (
        "@n = (a | one) hundred -> x | two hundred -> y | two -> z\n"
        "go: [please] set [to] @n\nshut: lock [the] door\nopen: unlock [the] door"
    )
    grammar = compile_grammar(text, words, "grammar")
    at_stake = stakes(grammar, code_of)

    def along(sentence):
        node = 0
        for word in sentence.split():
            [arc] = [each for each in grammar.arcs if each[::2] == (node, words.index(word))]
            node = arc[1]
            yield at_stake[arc]

    meanings = [
        ["set a hundred", "please set to one hundred"],
        ["set two hundred"],
        ["set two", "set to two"],
        ["lock door", "lock the door"],
        ["unlock door"],
    ]
    codes = [{sum(s.code for s in along(each)) % CODES for each in same} for same in meanings]
    assert sum(map(len, codes)) == len(set().union(*codes)) == len(meanings)
    assert [each.is_slack for each in along("unlock the door")] == [False, True, False]


@pytest.mark.parametrize("name", [name for name in tiny_phonetic.variants() if "listening" in name])
def test_a_section_that_is_read_and_written_again_is_the_same(name):
    sections = file_of(tiny_phonetic.variants()[name]).sections()
    assert sections | Listening.of(sections).sections() == sections


def test_the_smallest_pools_still_find_the_sentence(monkeypatch):
    roomy = tiny_phonetic.sentences(tiny_phonetic.listening())
    rules = dataclasses.replace(listening.FOR_SENTENCES, most_tokens=8)
    monkeypatch.setattr(listening, "FOR_SENTENCES", rules)
    tight = tiny_phonetic.sentences(tiny_phonetic.listening())
    assert file_of(tight).state_bytes < file_of(roomy).state_bytes
    clip = np.concatenate([demo_clip("left"), demo_clip("stop")])
    assert (
        tight.recognize(clip, 8000).words == roomy.recognize(clip, 8000).words == ("left", "stop")
    )


@pytest.mark.parametrize(
    ("block", "offset", "value"),
    [
        (0, 4, 7),  # Too few tokens.
        (0, 6, 0),  # No links.
        (0, 42, 0),  # No rivals.
        (3, 4, 0x3000),  # More endings than there is room for.
        (3, 6, 6),  # More entries than endings.
        (3, 10, 0),  # No room for a word.
        (3, 12, 4),  # A word that the model lacks.
        (3, 14, 0x7000),  # An entry beyond the edges.
        (3, -2, 0x7000),  # An edge that leads beyond them.
        (3, -4, 0x8100),  # A row that the model lacks.
        (3, -4, 0x7FFF),  # A last node that never ends.
    ],
)
def test_a_section_that_is_not_safe_to_run_is_refused(block, offset, value):
    model = tiny_phonetic.listening()
    blocks = list(map(bytearray, split_blocks(file_of(model).sections()[listening.TAG])))
    blocks[block][offset : offset + 2 or None] = value.to_bytes(2, "little")
    with pytest.raises(TinywordError, match="out of range"):
        with_sections(model, {listening.TAG: b"".join(blocks)})


def test_a_library_that_lacks_the_part_cannot_skip_its_section():
    sections = file_of(tiny_phonetic.listening()).sections()
    assert listening.TAG.isupper()
    with pytest.raises(TinywordError, match="this build lacks"):
        Model(pack({tag.replace(listening.TAG, b"LSTX"): own for tag, own in sections.items()}))


def test_an_optional_word_is_slack_even_if_only_one_intent_has_it():
    words = ["please", "never", "lock", "open"]
    grammar = compile_grammar("a: [please] lock\nb: never lock\nc: open", words, "grammar")
    first = {words[arc[2]]: own for arc, own in stakes(grammar, code_of).items() if arc[0] == 0}
    assert [word for word, own in first.items() if own.is_slack] == ["please"]


def test_a_short_word_that_must_follow_within_a_slot_is_slack():
    words = ["lots", "of", "some", "milk", "add"]
    grammar = compile_grammar("@x = lots of milk | some milk\ngo: add @x", words, "grammar")
    at_stake = stakes(grammar, code_of, short=[words.index("of")])
    assert {words[arc[2]] for arc, own in at_stake.items() if own.is_slack} == {"of"}
