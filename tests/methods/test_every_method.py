"""What every method must do."""

import pytest

import tinyword
from support import DEMO_CLIPS, quick_model
from tinyword._corpus import read_corpus
from tinyword._methods import METHODS, backbone_name


@pytest.fixture(scope="module")
def one_take():
    corpus = read_corpus(DEMO_CLIPS)
    return corpus.subset(c for c in corpus.clips if (c.speaker, c.take) == ("british1", 0))


@pytest.mark.parametrize("method", METHODS)
def test_one_take_trains_and_gives_the_same_bytes_again(method, one_take):
    settings = {"steps": 100, "examples": 200} if method == "tdnn" else {}
    model = quick_model(one_take, method, **settings)
    assert tinyword.evaluate(model, one_take).accuracy == 1
    assert bytes(quick_model(one_take, method, **settings)) == bytes(model)


@pytest.mark.parametrize("method", [name for name in METHODS if not METHODS[name].is_pretrained])
def test_mfcc_serves_as_well(method, one_take):
    settings = {"steps": 100, "examples": 200} if method == "tdnn" else {}
    model = quick_model(one_take, method, features="mfcc", **settings)
    assert b"MFCC" in bytes(model) and tinyword.evaluate(model, one_take).accuracy == 1


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_both_ends_of_every_setting_train_or_are_refused_by_name(method, one_take):
    two_words = one_take.subset(one_take.clips[:2])
    chosen = METHODS[method]
    frontend = [each for each in chosen.frontend if each.name in chosen.setting_names]
    shapes = [each for each in frontend if each.name == "cepstra"]
    is_right = {}
    for each in (*chosen.settings, *(shapes if chosen.slow else frontend)):
        for value in each.allowed:
            try:
                model = quick_model(
                    two_words, method, **{**chosen.sizing_settings, each.name: value}
                )
            except tinyword.TinywordError as error:
                assert each.name in str(error)
            else:
                # A model notes its backbone by a checksum, and not among its settings.
                assert {"backbone": backbone_name(model), **model.settings}[each.name] == value
                first, second = (model.recognize(clip.path) for clip in two_words.clips)
                assert (first.word, first.score) != (second.word, second.score)
                is_right[each.name, value] = [first.word, second.word] == two_words.words
    assert len(is_right) > len(chosen.settings.values())
    if method != "tdnn":  # It is given too few steps to learn anything.
        mistaken = {setting for setting, right in is_right.items() if not right}
        assert mistaken <= {("beam", 1.0)}  # So narrow a beam may drop the right word.


@pytest.mark.parametrize(
    ("method", "float_trial"), [("exponential", 73.7), ("normal", 92.3), ("linear", 98.0)]
)
def test_real_digits_are_within_two_points_of_the_float_trial(method, float_trial, corpora):
    model = quick_model(corpora / "digits-en" / "train.csv", method)
    evaluation = tinyword.evaluate(model, corpora / "digits-en" / "test.csv")
    assert round(100 * evaluation.accuracy, 1) >= float_trial - 2
