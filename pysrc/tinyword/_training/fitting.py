"""From a corpus to the best model that keeps within the limits."""

import bisect
import dataclasses
import os
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from typing import NamedTuple

from tinyword._corpus import Corpus
from tinyword._corpus.usable import Problem, usable
from tinyword._device import hardware
from tinyword._device.footprint import Footprint, footprint
from tinyword._language.grammar import GrammarFile
from tinyword._language.languages import ENGLISH
from tinyword._methods import AUTO
from tinyword._methods.base import BACKBONE
from tinyword._model import Model
from tinyword._model.language import language_section
from tinyword._training import auto
from tinyword._training.auto import Choice
from tinyword._training.calibration import with_usual_rejection
from tinyword._training.sentences import with_grammar
from tinyword._util.errors import TinywordError, UsageError, log
from tinyword._util.files import StrPath
from tinyword._util.limits import MAX_LABEL_BYTES, MAX_WORDS
from tinyword._util.settings import Value
from tinyword._util.text import counted
from tinyword._util.turns import SharedSetting

_SIZING_TAKES = 10
_SIZING_ERROR = 0.03  # Chain lengths follow the takes, so a sizing model is only near in size.

BOARD_NAMES = (*hardware.BOARDS, hardware.COMPUTER)


@dataclasses.dataclass(frozen=True)
class Recipe:
    """What the user asks of a training."""

    method: str = AUTO
    settings: Mapping[str, Value] = dataclasses.field(default_factory=dict)
    seed: int = 0
    max_flash: int | None = None
    max_ram: int | None = None
    grammar: GrammarFile | None = None  # For the finished model to keep.
    board: str | None = None  # Its memory and speed are limits too.

    def __post_init__(self) -> None:
        auto.check(self.method, self.settings)
        if self.board not in (None, *BOARD_NAMES):
            raise UsageError(
                f"There is no board {self.board!r}. Choose from: {', '.join(BOARD_NAMES)}. For "
                "another, give its room with --max-flash and --max-ram."
            )
        if self.seed < 0:
            raise UsageError(f"The seed must not be negative, and {self.seed} is.")
        for name, limit in (("max_flash", self.max_flash), ("max_ram", self.max_ram)):
            if limit is not None and (not isinstance(limit, int) or limit <= 0):
                raise UsageError(f"{name} must be a whole number of bytes above 0, not {limit!r}.")

    @property
    def typed_settings(self) -> dict[str, Value]:
        """The settings as numbers or text, however they were given."""
        return auto.check(self.method, self.settings)

    @property
    def prefers_large(self) -> bool:
        """Whether the large backbone is tried first for English, as it is for other languages."""
        return self.board is not None

    @property
    def limits(self) -> str:
        """In words; empty if there are none."""
        sizes = (self.max_flash, "flash"), (self.max_ram, "RAM")
        limits = [f"{limit:,} bytes of {what}" for limit, what in sizes if limit]
        if self.board in hardware.BOARDS:
            limits.append(f"the {hardware.BOARDS[self.board].title}")
        return " and ".join(limits)

    def unmet_need(self, model: Model, excess: float = 0) -> str | None:
        """What the model needs, if that is beyond a limit by more than the share `excess`."""
        size = footprint(model)
        pairs = zip(size, (self.max_flash, self.max_ram), strict=True)
        if any(limit is not None and need > limit * (1 + excess) for need, limit in pairs):
            return f"about {size}"
        if self.board in hardware.BOARDS:
            return hardware.shortfall(model, hardware.BOARDS[self.board])
        return None


class _Refused(NamedTuple):
    choice: Choice
    model: Model
    need: str

    @property
    def size(self) -> Footprint:
        return footprint(self.model)

    def __str__(self) -> str:
        if self.choice.settings == auto.WITHOUT_VERIFIER:
            return f"{self.choice.name} needs {self.need}, even without its verifier"
        return f"{self.choice} needs {self.need}"


def with_backbone(settings: Mapping[str, Value], backbone: StrPath | None) -> dict[str, Value]:
    """`--backbone` is short for the setting."""
    if backbone is None:
        return dict(settings)
    if BACKBONE in settings:
        raise UsageError("The backbone is named twice. Leave it out of the settings.")
    return {**settings, BACKBONE: os.fspath(backbone)}


class Search:
    """Steps down through the choices: train what `propose` gives, until `accepts` the model."""

    def __init__(self, corpus: Corpus, recipe: Recipe) -> None:
        self.corpus = _trainable(corpus)
        self._recipe = recipe
        self._choices = auto.choices(self.corpus, recipe.method, recipe.settings)
        first = self._choices[0].method
        if recipe.method == AUTO and first.pretrained:
            data = first.training_set(corpus, recipe.seed)
            unspoken = first.pretrained.unspoken_words(data, first.settings)
            self._choices = auto.choices(self.corpus, AUTO, recipe.settings, unspoken)
        if self.corpus.connected:
            self._choices = [each for each in self._choices if each.method.learns_connected_words]
        if not self._choices:
            raise UsageError("Only the methods hmm and tdnn learn connected words. Choose one.")
        if recipe.grammar:
            self._choices = [each for each in self._choices if each.method.hears_sequences]
        if not self._choices:
            raise UsageError("Only the methods phonetic, hmm and tdnn take a grammar. Choose one.")
        if need := auto.need_of_pretraining(self.corpus):
            self._choices = [each for each in self._choices if each.method.is_pretrained]
            if not self._choices:
                raise _not_pretrained(self.corpus, recipe, need)
        prefers_large = recipe.prefers_large or corpus.language != ENGLISH
        self._choices = auto.on_each_backbone(self._choices, prefers_large=prefers_large)
        self._too_large: list[_Refused] = []

    def propose(self) -> Choice:
        while self._choices:
            choice = self._choices[0]
            # The last choice has the benefit of the doubt, as the alternative is to fail.
            excess = _SIZING_ERROR if len(self._choices) == 1 else 0
            if not self._recipe.limits or self.accepts(self._sizing_model(choice), excess):
                return self._explained(choice)
        raise self._nothing_fits()

    def accepts(self, model: Model, excess: float = 0) -> bool:
        """Whether the current choice's model fits. If not, that choice is dropped."""
        if not self._recipe.limits:
            return True
        method = self._choices[0].method
        model = with_grammar(model, method, self.corpus, self._recipe.grammar)
        if need := self._recipe.unmet_need(model, excess):
            self._too_large.append(_Refused(self._choices.pop(0), model, need))
        return need is None

    def _sizing_model(self, choice: Choice) -> Model:
        """A poor model of about the right size, made quickly."""
        method, seed = choice.method, self._recipe.seed
        data = method.training_set(self.corpus, seed)
        few = data.sample(_SIZING_TAKES * len(data.words)).corpus
        return fit_choice(
            few, Choice(choice.name, {**choice.settings, **method.sizing_settings}), seed
        )

    def _explained(self, choice: Choice) -> Choice:
        if not self._too_large:
            return choice
        limited = str(self._too_large[0])
        if self._recipe.max_flash or self._recipe.max_ram:
            limited += f", and must fit in {self._recipe.limits}"
        return choice._replace(reason=f"{choice.reason}; {limited}" if choice.reason else limited)

    def _nothing_fits(self) -> TinywordError:
        least_flash = min(self._too_large, key=lambda each: each.size.flash)
        least_ram = min(self._too_large, key=lambda each: each.size.ram)
        smallest = [least_flash] if least_flash is least_ram else [least_flash, least_ram]
        needs = "; ".join(map(str, smallest))
        is_auto = self._recipe.method == AUTO
        needs = f"At the smallest, {needs}" if is_auto else f"The method {needs}"
        more = "Choose a larger board" if self._recipe.board else "Raise the limit"
        less = "train fewer words" if is_auto else "let --method auto find a smaller model"
        if BACKBONE in self._recipe.settings:
            less = "leave the choice of backbone to tinyword"
        return TinywordError(
            f"No model of these words fits in {self._recipe.limits}. {needs}. {more}, or {less}. "
            + " ".join(self._what_would_fit(least_flash))
        )

    def _what_would_fit(self, refused: _Refused) -> Iterator[str]:
        recipe, (flash, ram) = self._recipe, refused.size
        if recipe.max_flash or recipe.max_ram:
            yield f"It would fit --max-flash {-(-flash // 1024)}K --max-ram {-(-ram // 1024)}K."
        if recipe.board in hardware.BOARDS:
            boards = hardware.BOARDS.items()
            roomy = [name for name, own in boards if not hardware.shortfall(refused.model, own)]
            yield f"It would fit --board {', '.join(roomy or [hardware.COMPUTER])}."
        if not (recipe.grammar or self.corpus.clips):
            count = self._words_that_fit(refused.choice)
            yield f"The first {counted(count, 'word')} would fit." if count else "No word fits."

    def _words_that_fit(self, choice: Choice) -> int:
        """Of typed words, which train in no time."""

        def is_too_many(count: int) -> bool:
            few = dataclasses.replace(self.corpus, typed=self.corpus.typed[:count])
            return bool(self._recipe.unmet_need(fit_choice(few, choice, self._recipe.seed)))

        above = 1
        while above < len(self.corpus.typed) and not is_too_many(above):
            above *= 2
        counts = range(above // 2 + 1, min(above, len(self.corpus.typed)))
        return above // 2 + bisect.bisect(counts, False, key=is_too_many)


def _not_pretrained(corpus: Corpus, recipe: Recipe, need: str) -> TinywordError:
    if corpus.connected:
        return TinywordError(
            f"{need}, and --connected learns two or more words from recordings alone. Record "
            "more words, or leave out --connected."
        )
    if recipe.method == AUTO:
        return TinywordError(
            f"{need}. That needs the method phonetic, which cannot take these settings. Leave "
            "them out, or give takes of two or more words."
        )
    return TinywordError(
        f"{need}, and the method {recipe.method} needs takes of two or more words, each in a "
        "subfolder named after it. Use --method phonetic, which does not."
    )


def fit(corpus: Corpus, recipe: Recipe) -> Model:
    """The model alone, for callers that test it themselves and so need no estimate."""
    search = Search(corpus, recipe)
    while True:
        model = fit_choice(search.corpus, search.propose(), recipe.seed)
        if search.accepts(model):
            return model


@SharedSetting
def _one_blas_thread() -> AbstractContextManager[object]:
    """More gain nothing on matrices this small, and would change the order of the sums."""
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[object] = threadpool_limits(1, user_api="blas")
    return limits


def fit_choice(corpus: Corpus, choice: Choice, seed: int, *, in_sentences: bool = False) -> Model:
    method = choice.method
    data = dataclasses.replace(method.training_set(corpus, seed), in_sentences=in_sentences)
    with _one_blas_thread:
        tables = method.train(data, method.settings)
    model = method.assemble(data.words, tables | language_section(corpus.language))
    return with_usual_rejection(model, data, method.evidence)


def without_bad_files(corpus: Corpus) -> tuple[Corpus, list[Problem]]:
    """Names each bad file, and gives those that it left out. No word may be lost with them."""
    _check_words(corpus)  # First, as it is quick.
    kept, problems = usable(corpus)
    for problem in problems:
        log.warning(f"{problem.message} It is left out." if problem.left_out else problem.message)
    if lost := sorted(set(corpus.words) - set(kept.words)):
        raise TinywordError(
            f"{corpus.name} has no usable take of {', '.join(map(repr, lost))}. "
            "Record new takes, or remove the word."
        )
    return kept, [problem for problem in problems if problem.left_out]


def _check_words(corpus: Corpus) -> None:
    words = corpus.words
    if not words:
        raise TinywordError(
            f"{corpus.name} has no words. Put each word's takes in a subfolder named after it."
        )
    if len(words) > MAX_WORDS:
        raise TinywordError(
            f"{corpus.name} has {len(words)} words, and the limit is {MAX_WORDS}. "
            "Check that the takes of a word share one label."
        )
    for word in words:
        if any("\ud800" <= letter <= "\udfff" for letter in word):
            raise TinywordError(f"The name {word!r} in {corpus.name} is not UTF-8. Rename it.")
        if (size := len(word.encode())) > MAX_LABEL_BYTES:
            raise TinywordError(
                f"The label that starts {word[:20]!r} in {corpus.name} has {size:,} bytes, and "
                f"the limit is {MAX_LABEL_BYTES}. Shorten it."
            )


def _trainable(corpus: Corpus) -> Corpus:
    _check_words(corpus)
    for first, second in corpus.lookalikes:
        log.warning(f"{first!r} and {second!r} train as two words. If they are one, rename one.")
    return corpus
