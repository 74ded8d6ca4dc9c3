"""The steps of the backbones' recipe that need neither the large corpora nor PyTorch."""

import shutil

import numpy as np
import pytest

from scripts.backbone import teacher
from scripts.backbone.corpora import is_test_speaker, recordings
from scripts.backbone.labels import Labels
from scripts.backbone.material import Material
from scripts.backbone.recipes import RECIPES
from scripts.backbone.scenes import Scene
from scripts.backbone.targets import Contexts
from scripts.backbone.training import Training
from scripts.backbone.tying import tie
from support import DEMO_CLIPS
from tinyword._audio.samples import read
from tinyword._corpus import read_corpus
from tinyword._methods.phonetic import backbones

TEST_SPEAKER, TRAINING_SPEAKER = "bb05582b", "0a7c2a8d"


@pytest.fixture
def root(tmp_path):
    """The publishers' layouts, with a synthetic "stop" for every recording."""
    clip, root = DEMO_CLIPS / "stop_british1_0.flac", tmp_path / "corpora"
    texts = {
        "LibriSpeech/dev-clean/1/2/1-2.trans.txt": "1-2-3 STOP",
        "LibriSpeech/test-clean/4/5/4-5.trans.txt": "4-5-6 STOP",
        "speechocean762/train/text": "",
        "speechocean762/test/text": "",
    }
    clips = [
        "LibriSpeech/dev-clean/1/2/1-2-3.flac",
        "LibriSpeech/test-clean/4/5/4-5-6.flac",
        f"speech-commands-other/cat/{TRAINING_SPEAKER}_nohash_0.wav",
        f"speech-commands-other/cat/{TEST_SPEAKER}_nohash_0.wav",
        f"speech-commands-other/stop/{TRAINING_SPEAKER}_nohash_0.wav",
        "esc-10/dog/1.ogg",
    ]
    for name in *texts, *clips:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        if name in texts:
            (root / name).write_text(texts[name])
        else:
            shutil.copy(clip, root / name)
    for suffix in "", "-en", "-zh", "-fa":
        (root / f"common-voice{suffix}").mkdir()
    return root


def test_it_leaves_out_the_speakers_and_words_that_score_models(root):
    found = [(each.speaker, each.text) for each in recordings(root)]
    assert found == [("librispeech 1", "STOP"), (TRAINING_SPEAKER, "cat")]


def test_it_knows_every_speaker_of_commands_en(corpora):
    assert all(map(is_test_speaker, read_corpus(corpora / "commands-en/all.csv").speakers))


def test_a_network_is_kept_under_all_that_made_it(root, tmp_path):
    def key(seed=0, copies=1, left_out=(), **changes):
        recipe = RECIPES["small"]._replace(**changes)
        return Training(Material(root, tmp_path / "work", seed), recipe, copies, left_out).key

    keys = [key(), key(seed=1), key(copies=2), key(steps=7), key(states=9), key(left_out=("de",))]
    assert key() == keys[0]
    (root / "LibriSpeech/dev-clean/1/2/1-2.trans.txt").write_text("1-2-3 TOP")
    assert len({*keys, key()}) == len(keys) + 1


def test_a_word_is_aligned_where_it_is_loud(root, tmp_path):
    material = Material(root, tmp_path / "work", 0)
    (word,), samples = material.words[0], material.audio[0]
    loud = np.flatnonzero(abs(samples) > abs(samples).max() / 4) / 16000
    assert word.phones == ("S", "T", "AA1", "P")
    assert word.edges[0] < loud[0] < word.edges[3] and word.edges[2] < loud[-1] < word.edges[4]


def tied(*languages):
    """Labels, a long word of each language, its frames' labels, and a tree of 30 states."""
    rng = np.random.default_rng(0)
    phones = {"en": ["S", "M", "AA1", "IY1"], "de": ["s", "m", "ˈa", "ˈi"]}
    labels = Labels([*phones["en"], *phones["de"]], phones)
    said = [((tuple(rng.choice(phones[code], 500).tolist()),), code) for code in languages]
    spoken = np.concatenate([labels.of(*each).ravel() for each in said])
    fields = labels.fields(spoken)
    sounds = rng.normal(size=(len(labels.phones), 5))
    values = (sounds[fields[0]] + sounds[fields[1]] / 2).repeat(30, axis=0)
    tree = tie(labels, spoken.repeat(30), values + rng.normal(size=values.shape), states=30)
    return labels, said, spoken, tree


def test_the_tree_parts_what_it_has_heard_and_places_what_it_has_not():
    labels, said, spoken, tree = tied("en", "de")
    every = np.concatenate([tree.states_of(phrase) for phrase, _ in said])
    assert np.array_equal(labels.states(tree, labels.fields(spoken)), every)
    assert set(every) == set(range(1, 30))
    alone = {phone: tuple(tree.states_of(((phone,),))) for phone in labels.phones[1:]}
    assert len({state for states in alone.values() for state in states}) == 2 * len(alone)
    assert tuple(tree.states_of((("mʲ",),))) == alone["m"]


def test_a_tree_of_english_alone_takes_other_sounds_for_the_nearest():
    english, both = tied("en")[-1], tied("en", "de")[-1]
    foreign, nearest = (("s", "ˈi", "m"),), (("S", "IY1", "M"),)
    assert np.array_equal(english.states_of(foreign), english.states_of(nearest))
    assert not set(both.states_of(foreign)) & set(both.states_of(nearest))


def test_a_pupils_state_gets_the_mean_of_the_teachers_rows_for_its_frames():
    large, (labels, [(phrase, _)], spoken, tree) = backbones.named("large"), tied("en")
    rows = teacher.rows_of(large, labels, Contexts(Scene(spoken, spoken), labels, tree))
    theirs, own = large.rows[large.states_of(phrase), :-1], tree.states_of(phrase)
    for state in set(own):
        assert rows[state] == pytest.approx(theirs[own == state].mean(axis=0), abs=1e-4)


def test_a_lesson_is_what_the_c_hears_in_the_same_runs():
    large, clip = backbones.named("large"), read(DEMO_CLIPS / "stop_british1_0.flac", 16000)
    features = np.tile(large.frontend.whole_clips.utterance(clip).features, (100, 1))[:2400]
    lesson = teacher.Lesson(large.rows, teacher.heard_by(large, features))
    runs = np.arange(len(features) // 2)
    cosines = (lesson.directions(runs) * large.trunk.hear(features).directions[runs]).sum(axis=1)
    assert np.quantile(cosines, 0.02) > 0.95
