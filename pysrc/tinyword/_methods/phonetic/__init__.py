"""Words that are typed, or learnt from a few takes, over a pretrained backbone."""

import dataclasses
import json
from collections import Counter
from collections.abc import Sequence

import numpy as np

from tinyword._corpus import UNKNOWN
from tinyword._engine.container import Sections
from tinyword._engine.frontend import Frontend
from tinyword._engine.rejection import LOUD_STEP
from tinyword._language.phones import Phrase
from tinyword._language.typed import shown
from tinyword._methods.base import Method, Pretrained, TrainingSet
from tinyword._methods.phonetic import backbones
from tinyword._methods.phonetic.backbone import Backbone, frontend_in
from tinyword._methods.phonetic.examples import examples_of
from tinyword._methods.phonetic.recorded import beside_typed, unspoken_words
from tinyword._methods.phonetic.tuning import tuned
from tinyword._methods.phonetic.typed import joined_way
from tinyword._methods.phonetic.unknown import refusing
from tinyword._methods.phonetic.vocabulary import Vocabulary, trunk_in
from tinyword._methods.phonetic.words import Words, learn_words
from tinyword._model import Model, listening, spotting, with_rejection
from tinyword._model.listening import Listening
from tinyword._model.sentence_graph import Way
from tinyword._model.session import Session
from tinyword._model.spotting import Spotting
from tinyword._model.verifier import Verifier
from tinyword._util.sampling import spread
from tinyword._util.settings import FILE, Settings, setting

_NOTES_TAG = b"phon"
_GATE_SETTINGS = "onset_db", "hold_db", "range_db", "quiet_share", "hangover_ms", "settle_ms"
# Taught fewer words than this, the trunk learns to hear them in all other speech.
_FEWEST_TUNED_WORDS = 6
_MOST_UNKNOWN = 500
# A label's sounds make up for few voices. With more, the takes' own chain refuses talk better.
_ENOUGH_VOICES = 50


@dataclasses.dataclass(frozen=True)
class PhoneticSettings(Settings):
    backbone: str = setting(
        backbones.SMALL, (backbones.SMALL, backbones.LARGE, FILE), "the pretrained network"
    )
    copies: int = setting(8, (0, 50), "altered copies of each take; fewer for a large corpus")
    labels: str = setting("read", ("read", "ignore"), "read adds a label's sounds if takes match")
    many_takes: int = setting(15, (1, 100000), "takes that every word needs for fine-tuning")
    tuning_steps: int = setting(2000, (0, 100000), "batches of fine-tuning, at most")
    tuning_copies: int = setting(16000, (100, 200000), "altered takes in all, to fine-tune on")


def _sounds(words: Words) -> dict[int, list[str]]:
    return {word: list(map(shown, ways)) for word, ways in sorted(words.phrases.items())}


def _notes(backbone: Backbone, sounds: dict[int, list[str]]) -> Sections:
    """A line for each word, so that a device can take one out."""
    notes = [
        backbone.checksum,
        *(sounds.get(at, []) for at in range(max(sounds, default=-1) + 1)),
    ]
    return {_NOTES_TAG: "".join(json.dumps(note) + "\n" for note in notes).encode()}


def _sections(backbone: Backbone, vocabulary: Vocabulary, words: int) -> Sections:
    """A model of one word is a wake word, and so finds it anywhere."""
    verifier = Verifier.of(backbone.extras)
    if verifier is None:
        return vocabulary.sections(Spotting(is_anywhere=words == 1))
    unset = vocabulary.listening(verifier, words)
    return dataclasses.replace(unset, session=Session(is_anywhere=words == 1)).sections()


def _gains_by_tuning(data: TrainingSet, settings: PhoneticSettings) -> bool:
    takes = Counter(clip.label for clip in data.clips)
    has_many = all(takes[word] >= settings.many_takes for word in data.words)
    return has_many and len(data.words) >= _FEWEST_TUNED_WORDS


def _gains_by_labels(data: TrainingSet) -> bool:
    voices = {clip.speaker or clip for clip in data.clips if clip.label != UNKNOWN}
    return len(data.words) > 1 or len(voices) < _ENOUGH_VOICES


def _train(data: TrainingSet, settings: PhoneticSettings) -> Sections:
    backbone = backbones.named(settings.backbone)
    trunk, is_wake_word = backbone.trunk, len(data.words) == 1
    is_tuned = settings.tuning_steps > 0 and _gains_by_tuning(data, settings)
    read_labels = settings.labels == "read" and _gains_by_labels(data)
    words = learn_words(backbone, trunk, data, settings.copies, read_labels=read_labels)
    if is_tuned:
        rng = np.random.default_rng(data.seed)
        examples = examples_of(backbone, data, words.chains, settings.tuning_copies, rng)
        vocabulary = tuned(backbone, words.chains, examples, settings.tuning_steps, rng)
        return _sections(backbone, vocabulary, len(data.words)) | _notes(backbone, _sounds(words))

    unknown = [at for at, clip in enumerate(data.clips) if clip.label == UNKNOWN]
    clips = [trunk.hear(data.utterance_of(at).features) for at in spread(unknown, _MOST_UNKNOWN)]
    chains = [refusing(backbone, chain, clips, is_anywhere=is_wake_word) for chain in words.chains]
    # Under a grammar, a word has few rivals, and the words around it hold it in place.
    if data.corpus.typed and not data.in_sentences and Verifier.of(backbone.extras):
        chains = [
            each if each.needs.word in words.phrases else beside_typed(each) for each in chains
        ]
    vocabulary = Vocabulary(trunk, backbone.silence, chains)
    return _sections(backbone, vocabulary, len(data.words)) | _notes(backbone, _sounds(words))


def _add(
    method: Method[PhoneticSettings], sections: Sections, word: int, data: TrainingSet
) -> Sections:
    settings = method.settings
    backbone = backbones.named(settings.backbone)
    trunk = trunk_in(sections, backbone.frontend)
    new = learn_words(backbone, trunk, data, settings.copies, read_labels=settings.labels == "read")
    added = [chain._replace(needs=chain.needs._replace(word=word)) for chain in new.chains]
    sounds = _pronunciations(sections) | {word: _sounds(new).get(0, [])}
    notes = _notes(backbone, {at: own for at, own in sounds.items() if own})
    if listening.TAG in sections:
        is_favoured = any(sounds.values()) and not new.phrases
        entries = [(beside_typed(chain) if is_favoured else chain).entry for chain in added]
        return Listening.of(sections).with_word(word, entries).sections() | notes
    old = Vocabulary.of(sections, backbone.frontend)
    chains = [chain for chain in old.chains if chain.needs.word != word] + added
    return old._replace(chains=chains).sections(Spotting.unpack(sections[spotting.TAG])) | notes


def _checksum(sections: Sections) -> int | None:
    """Of the backbone that the model was trained on."""
    line = sections.get(_NOTES_TAG, b"").partition(b"\n")[0]
    return int(line) if line.isdigit() and len(line) <= len(str(2**32)) else None


def _backbone_name(sections: Sections) -> str | None:
    checksum = _checksum(sections)
    return None if checksum is None else backbones.name_of(checksum)


def stands_on(sections: Sections, name: str) -> bool:
    return _checksum(sections) == backbones.named(name).checksum


def backbone_of(sections: Sections) -> Backbone | None:
    """The one that a model stands on, if it is shipped."""
    name = _backbone_name(sections)
    return backbones.named(name) if name else None


def _pronunciations(sections: Sections) -> dict[int, list[str]]:
    sounds = map(json.loads, sections.get(_NOTES_TAG, b"").splitlines()[1:])
    return {at: list(map(str, each)) for at, each in enumerate(sounds) if each}


def _frontend(settings: PhoneticSettings) -> Frontend:
    return frontend_in(backbones.path_of(settings.backbone))


def _unspoken_words(data: TrainingSet, settings: PhoneticSettings) -> list[str]:
    return unspoken_words(backbones.named(settings.backbone), data)


def _joined_ways(settings: PhoneticSettings, typed: Sequence[tuple[int, Phrase]]) -> list[Way]:
    backbone = backbones.named(settings.backbone)
    return [joined_way(backbone, word, phrase) for word, phrase in typed]


def without_words(backbone: Backbone) -> Sections:
    return _sections(backbone, Vocabulary(backbone.trunk, backbone.silence, []), 0) | _notes(
        backbone, {}
    )


def assembled(backbone: Backbone, words: Sequence[str], tables: Sections) -> Model:
    """The model of these sections, with the usual settings."""
    model = dataclasses.replace(METHOD, frontend=backbone.frontend).assemble(words, tables)
    return with_rejection(model, METHOD.evidence.rules(backbone.frontend.level(LOUD_STEP)))


METHOD = Method(
    "phonetic",
    "A pretrained network that hears anyone. Words are typed, or learnt from a few takes.",
    _frontend(PhoneticSettings()),
    PhoneticSettings(),
    _train,
    spotting.EVIDENCE,
    sizing_settings={"tuning_steps": 0},
    pronunciations=_pronunciations,
    add=_add,
    pretrained=Pretrained(_frontend, _backbone_name, stands_on, _unspoken_words, _joined_ways),
    fixed_settings=frozenset(
        field.name for field in dataclasses.fields(Frontend) if field.name not in _GATE_SETTINGS
    ),
)
