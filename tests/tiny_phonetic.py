"""`phonetic` models on a small random network, which owe nothing to the backbone that ships."""

import dataclasses
import functools
import json

import numpy as np

from support import demo_clip, noise
from tinyword._language.grammar import compile_grammar
from tinyword._methods.blocks import Context, Layer, shape_block
from tinyword._methods.phonetic import assembled, backbones, teaching
from tinyword._methods.phonetic.trunk import Trunk, rows_block
from tinyword._methods.phonetic.vocabulary import Chain, Vocabulary
from tinyword._model import file_of, under_grammar, with_sections
from tinyword._model.search_graph import Entry, Flag
from tinyword._model.spotting import Needs, Spotting
from tinyword._model.verifier import Verifier

FIRST = backbones.named("0.2")  # For its front end and thresholds alone.
WORDS = ("left", "no", "stop", "no stop")
WIDTH, DIMENSIONS, DILATIONS, SHIFTS = 16, 12, (1, 2), (0, 1)
STATES = 6  # Of each word. The phrase has those of its two words, and may pause between them.


def features_of(samples):
    return FIRST.frontend.whole_clips.utterance(samples).features


def _network(rng):
    def layer(weights, typical, bias, **options):
        return Layer.quantise(weights, bias - typical * weights.sum(axis=1), typical, **options)

    context = Context.fit(FIRST.frontend, 3, [features_of(demo_clip(word)) for word in WORDS[:3]])
    layers = [layer(rng.normal(0, 0.15, (WIDTH, context.inputs)), 128, 100)]
    for _ in DILATIONS:
        layers.append(layer(rng.normal(0, 0.4, (WIDTH, 5)), 100, 60, dense=False))
        layers.append(layer(rng.normal(0, 0.08, (WIDTH, WIDTH)), 60, 0))
    layers.append(layer(rng.normal(0, 2, (DIMENSIONS, WIDTH)), 56, 0))
    return (
        context.block
        + shape_block(2, 1, DILATIONS, 4, SHIFTS)
        + b"".join(own.block for own in layers)
    )


def _model(chains, words):
    return assembled(FIRST, words, chains.sections(Spotting(background_q8=0)))


def _rows(stretches):
    means = np.array([stretch.mean(axis=0) for stretch in stretches])
    return np.pad(12 * means / np.linalg.norm(means, axis=1)[:, None], ((0, 0), (0, 1)))


@functools.cache
def vocabulary():
    rng = np.random.default_rng(0)
    network, blank = _network(rng), np.zeros((4, DIMENSIONS + 1))
    probe = file_of(
        _model(Vocabulary(Trunk(FIRST.frontend, network + rows_block(blank)), blank[0], []), [])
    )

    def directions(samples):
        return probe.native.directions(features_of(samples), DIMENSIONS)[0] - 128.0

    heard = [directions(demo_clip(word)) for word in WORDS[:3]]
    filler = _rows(np.array_split(np.vstack(heard), 8)) / 2 - np.eye(DIMENSIONS + 1)[-1]
    rows = [_rows(np.array_split(each[1:-2], STATES)) for each in heard]
    chains = [Chain(Needs(word, 2.0, 3.0), own) for word, own in enumerate(rows)]
    chains.append(Chain(Needs(3, 2.0, 3.0), np.vstack(rows[1:]), (STATES - 1,)))
    [silence] = _rows([directions(noise(1))])
    return Vocabulary(Trunk(FIRST.frontend, network + rows_block(filler)), silence, chains)


@functools.cache
def commands():
    return _model(vocabulary(), WORDS)


def verifier():
    """Its weights are made up, and none is 0."""
    whole = np.array([-1, -1, 2, 0.2, 0.1, -0.1, -1, -2, -2, -1, -6, -1]) + np.zeros((4, 1))
    whole[:, 0] += [0, 0.5, 1, 2]
    complete = np.array([6, 0.1, 0.1, 0.1, 0.1, -0.1, -3, -7, -1, -0.1, -7, -1]) + 0 * whole
    rivals = np.vstack([chain.rows[::2] for chain in vocabulary().chains[:3]])
    slack, lead = np.array([3]), np.array([-0.75, 0.5])
    return Verifier(whole, complete, whole[3, :6], slack, lead, rivals, np.zeros((4, 4)))


@functools.cache
def listening():
    """The same words under the part `listen`, and "stop no" as a guard of "no stop"."""
    plain = vocabulary().listening(verifier(), len(WORDS))
    _, no, stop, _ = plain.entries
    guard = Entry(3, [*stop.rows, *no.rows], [STATES - 1], 0.25, Flag.GUARDS)
    tables = dataclasses.replace(plain, entries=[*plain.entries, guard]).sections()
    return assembled(FIRST, WORDS, tables)


def sentences(model=None):
    text = '@side = left | no\n@rest = (stop | "no stop")+\ngo: @side [@rest]\nhalt: stop no'
    return under_grammar(model or commands(), compile_grammar(text, WORDS, "grammar"))


def variants():
    """Between them, they use every field of the sections."""
    notes = "".join(json.dumps(line) + "\n" for line in (0, ["L EH1 F T"], [], ["S T AA1 P"]))
    prior = teaching.packed_prior(np.eye(DIMENSIONS), 12, FIRST.thresholds)
    optional = {b"enrl": prior, b"phon": notes.encode()}
    return {
        "phonetic": with_sections(commands(), optional),
        "phonetic-anywhere": commands().spotting(),
        "phonetic-waking": with_sections(commands().spotting("left"), optional),
        "phonetic-sentences": sentences(),
        "phonetic-sentences-waking": sentences().spotting("left"),
        "phonetic-listening": with_sections(listening(), optional),
        "phonetic-listening-waking": with_sections(
            listening().spotting(["left", "no"], 2).with_sensitivity(0.7, "stop"), optional
        ),
        "phonetic-listening-sentences": sentences(listening()),
        "phonetic-listening-sentences-waking": sentences(listening()).spotting("left"),
    }
