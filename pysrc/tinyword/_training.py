"""From a corpus to a model."""

import unicodedata
from collections.abc import Mapping

from tinyword import _methods
from tinyword._corpus import Corpus, CorpusSource, read_corpus
from tinyword._errors import TinywordError, UsageError, log
from tinyword._methods.base import TrainingSet
from tinyword._model import Model, assemble
from tinyword._settings import Value

_MAX_WORDS = 4096


def train(
    corpus: CorpusSource,
    *,
    method: str = _methods.DEFAULT,
    settings: Mapping[str, Value] | None = None,
    seed: int = 0,
) -> Model:
    """Trains on a folder or a CSV manifest, or on several.

    `tinyword methods` lists the methods and their settings. The same input and seed give the same
    model on one machine.
    """
    chosen = _methods.find(method).configured(settings or {})
    if seed < 0:
        raise UsageError(f"The seed must not be negative, and {seed} is.")
    data = TrainingSet(_trainable(read_corpus(corpus)), chosen.frontend, seed)
    return assemble(chosen, data.words, chosen.train(data, chosen.settings))


def _trainable(corpus: Corpus) -> Corpus:
    words = corpus.words
    if len(words) < 2:
        found = f"only the word {words[0]!r}" if words else "no words"
        raise TinywordError(
            f"{corpus.name} has {found}, and a model tells two or more apart. "
            "Put each word's takes in a subfolder named after it."
        )
    if len(words) > _MAX_WORDS:
        raise TinywordError(
            f"{corpus.name} has {len(words)} words, and the limit is {_MAX_WORDS}. "
            "Check that the takes of a word share one label."
        )
    spellings: dict[str, str] = {}
    for word in words:
        plain = unicodedata.normalize("NFKC", word).casefold().strip(" .")
        if (other := spellings.setdefault(plain, word)) != word:
            log.warning(f"{other!r} and {word!r} train as two words. If they are one, rename one.")
        if any("\ud800" <= letter <= "\udfff" for letter in word):
            raise TinywordError(f"The name {word!r} in {corpus.name} is not UTF-8. Rename it.")
    return corpus
