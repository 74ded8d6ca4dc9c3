"""Training as the user sees it: a model, why it was chosen, and how well it should do."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tinyword._corpus import Corpus, CorpusSource, read_corpus
from tinyword._corpus.usable import Problem
from tinyword._evaluation import overlap
from tinyword._language import languages
from tinyword._language.grammar import GrammarFile, GrammarPaths
from tinyword._language.languages import ENGLISH
from tinyword._language.typed import warn_of_weak_words
from tinyword._language.wording import wording_of
from tinyword._methods import AUTO
from tinyword._methods.base import BACKBONE
from tinyword._methods.phonetic import backbones
from tinyword._model import Model
from tinyword._model.listening import TooLargeError
from tinyword._training.calibration import with_measured_string_limit, with_measured_threshold
from tinyword._training.estimate import Estimate, start_estimate
from tinyword._training.fitting import Recipe, Search, fit_choice, with_backbone, without_bad_files
from tinyword._training.manner import Manner, Sensitivities
from tinyword._training.sentences import name_in, with_grammar, with_typed_words
from tinyword._training.stand_ins import warn_of_stand_ins
from tinyword._util.errors import TinywordError, UsageError, each_message_once, log
from tinyword._util.files import StrPath
from tinyword._util.settings import Value


class Trained(NamedTuple):
    model: Model
    reason: str | None  # Why `auto` chose its method.
    estimate: Estimate | None  # None if there are too few clips.
    left_out: list[Problem]


def train(
    corpus: CorpusSource = (),
    *,
    words: Iterable[str] = (),
    grammar: GrammarPaths | None = None,
    method: str = AUTO,
    settings: Mapping[str, Value] | None = None,
    seed: int = 0,
    max_flash: int | None = None,
    max_ram: int | None = None,
    connected: bool = False,
    backbone: StrPath | None = None,
    board: str | None = None,
    language: str | None = None,
    wake: str | Iterable[str] = (),
    wake_seconds: float | None = None,
    refuse: str | Iterable[str] = (),
    sensitivity: float | Sensitivities | None = None,
    alarms_per_hour: float | None = None,
) -> Model:
    """Trains on a folder or a CSV manifest, or on several, and on typed `words`.

    Those need no recording: "lights on", or "Xiaomi = shao mee" or "luz = /luθ/" to say how.
    They and the labels are in the `language`, a code such as "de". It is English by default.
    With `grammar`, a file or several, the model hears sentences. Any words that it lacks are typed.
    `tinyword methods` lists the methods and their settings. The same input and seed give the same
    model on one machine. The limits are bytes on a Cortex-M0: code and model, and state and stack.
    A `board`, such as "esp32", limits memory and speed, and gets the best model that it can run.
    The `backbone` is "small", "large" or a file. With no board, English gets "small".
    With `connected`, each label is a sequence of words with spaces between them.
    The other words count only straight after a `wake` word, within `wake_seconds`. Each phrase of
    `refuse` is typed too, and is never accepted. The `sensitivity` may be given for each word.
    With `alarms_per_hour`, the default sensitivity is forecast to give so many in an hour of talk.
    A file that cannot be used is named in a warning and left out.
    """
    spoken = None if language is None else languages.named(language)
    sentences = None if grammar is None else GrammarFile.read(grammar, wording=wording_of(spoken))
    by_word = sensitivity if isinstance(sensitivity, Mapping) else {None: sensitivity}
    levels = {word: level for word, level in by_word.items() if level is not None}
    manner = Manner(_listed(wake), wake_seconds, levels, _listed(refuse), alarms_per_hour)
    recipe = Recipe(
        method,
        with_backbone(settings or {}, backbone),
        seed,
        max_flash,
        max_ram,
        sentences,
        board=board,
    )
    texts = _listed(words)
    recordings = read_corpus(corpus, connected=connected, side="train")
    if not (texts or manner.wake or sentences or recordings.name):
        raise UsageError("There is nothing to train on. Give a corpus, or type some words.")
    trained = train_and_test(
        with_typed_words(recordings, texts, sentences, spoken, manner.wake), recipe, manner
    )
    if estimate := trained.estimate:
        log.info(f"Accuracy is about {estimate.tally.accuracy:.1%} {estimate.basis}.")
    return trained.model


def _listed(texts: str | Iterable[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


@each_message_once()
def train_and_test(corpus: Corpus, recipe: Recipe, manner: Manner | None = None) -> Trained:
    """The model trains on every clip, and validation models on those that are not held back."""
    manner = manner or Manner()
    recipe = dataclasses.replace(recipe, method=manner.method_for(recipe.method))
    try:
        return _trained(corpus, recipe, manner)
    except TooLargeError as too_large:
        if BACKBONE in recipe.settings or corpus.language != ENGLISH:
            raise
        # Release 0.2.0 held more, and what it trained must still train.
        settings = with_backbone(recipe.settings, backbones.FIRST)
        try:
            trained = _trained(corpus, dataclasses.replace(recipe, settings=settings), manner)
        except TinywordError:
            raise too_large from None
    log.warning(
        f"There are too many words or sentences to verify each, so the model is on the backbone "
        f"{backbones.FIRST}, which accepts far more of what was not said. Use fewer if you can."
    )
    return trained


def _trained(corpus: Corpus, recipe: Recipe, manner: Manner) -> Trained:
    corpus, left_out = without_bad_files(corpus)
    search = Search(corpus, recipe)
    waking = [name_in(corpus.words, text, corpus.language) for text in manner.wake]
    for word in corpus.typed:
        if word.name in waking and len(corpus.words) > 1:
            warn_of_weak_words([word], is_wake_word=True)
    if not recipe.grammar:  # In a sentence, the words around a weak one tell it apart.
        warn_of_weak_words(corpus.typed, is_wake_word=len(corpus.words) == 1)
    while True:
        choice = search.propose()
        if choice.reason:
            chooser = AUTO if recipe.method == AUTO else "tinyword"
            log.info(f"{chooser} chose {choice}: {choice.reason}.")
        with start_estimate(search.corpus, choice, recipe.seed) as finish_estimate:
            model = fit_choice(
                search.corpus, choice, recipe.seed, in_sentences=bool(recipe.grammar)
            )
            model = manner.guarded(model, choice.method, search.corpus, recipe.grammar)
            if not search.accepts(model):
                continue
            estimate = finish_estimate()
            if estimate and not choice.method.is_pretrained:
                model = with_measured_threshold(
                    model,
                    choice.method.evidence,
                    estimate.leads,
                    new_voices=estimate.speakers > 0,
                )
                model = with_measured_string_limit(
                    model, choice.method.evidence, estimate.misfits, of_strings=corpus.connected
                )
            model = with_grammar(model, choice.method, search.corpus, recipe.grammar)
            model = manner.applied(model, choice.method, search.corpus)
            if choice.settings.get(BACKBONE) == backbones.FIRST and BACKBONE not in recipe.settings:
                log.warning(
                    "There is no room to verify each word, so the model accepts far more of what "
                    "was not said. Allow more flash and RAM if you can."
                )
            warn_of_stand_ins(choice.method, corpus.typed)
            overlap.remember(model, search.corpus)
            return Trained(model, choice.reason, estimate, left_out)
