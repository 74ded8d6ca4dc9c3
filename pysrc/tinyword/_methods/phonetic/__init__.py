"""Words that are typed, or learnt from a few takes, over a pretrained backbone."""

import dataclasses
import json
from collections import Counter

import numpy as np

from tinyword._corpus import UNKNOWN
from tinyword._engine.container import Sections
from tinyword._language.typed import shown
from tinyword._methods.base import Method, TrainingSet
from tinyword._methods.phonetic.backbone import FRONTEND, backbone
from tinyword._methods.phonetic.examples import examples_of
from tinyword._methods.phonetic.settings import PhoneticSettings
from tinyword._methods.phonetic.tuning import tuned
from tinyword._methods.phonetic.unknown import refusing
from tinyword._methods.phonetic.vocabulary import Vocabulary
from tinyword._methods.phonetic.words import Words, learn_words
from tinyword._model import spotting
from tinyword._model.spotting import Spotting
from tinyword._util.errors import TinywordError
from tinyword._util.sampling import spread

_NOTES_TAG = b"phon"
_GATE_SETTINGS = "onset_db", "hold_db", "range_db", "quiet_share", "hangover_ms", "settle_ms"
# Taught fewer words than this, the trunk learns to hear them in all other speech.
_FEWEST_TUNED_WORDS = 6
_MOST_UNKNOWN = 500
# A label's sounds make up for few voices. With more, the takes' own chain refuses talk better.
_ENOUGH_VOICES = 50


def _sounds(words: Words) -> dict[int, list[str]]:
    return {word: list(map(shown, ways)) for word, ways in sorted(words.phrases.items())}


def _sections(vocabulary: Vocabulary, sounds: dict[int, list[str]]) -> Sections:
    is_wake_word = len({chain.needs.word for chain in vocabulary.chains}) == 1
    # A line for each word, so that a device can take one out.
    notes = [
        backbone().checksum,
        *(sounds.get(at, []) for at in range(max(sounds, default=-1) + 1)),
    ]
    return vocabulary.sections(Spotting(is_anywhere=is_wake_word)) | {
        _NOTES_TAG: "".join(json.dumps(note) + "\n" for note in notes).encode()
    }


def _gains_by_tuning(data: TrainingSet, settings: PhoneticSettings) -> bool:
    takes = Counter(clip.label for clip in data.clips)
    has_many = all(takes[word] >= settings.many_takes for word in data.words)
    return has_many and len(data.words) >= _FEWEST_TUNED_WORDS


def _gains_by_labels(data: TrainingSet) -> bool:
    voices = {clip.speaker or clip for clip in data.clips if clip.label != UNKNOWN}
    return len(data.words) > 1 or len(voices) < _ENOUGH_VOICES


def _train(data: TrainingSet, settings: PhoneticSettings) -> Sections:
    trunk, is_wake_word = backbone().trunk, len(data.words) == 1
    is_tuned = settings.tuning_steps > 0 and _gains_by_tuning(data, settings)
    read_labels = settings.labels == "read" and _gains_by_labels(data)
    words = learn_words(trunk, data, settings.copies, read_labels=read_labels)
    if is_tuned:
        rng = np.random.default_rng(data.seed)
        examples = examples_of(data, words.chains, settings.tuning_copies, rng)
        return _sections(tuned(words.chains, examples, settings.tuning_steps, rng), _sounds(words))

    unknown = [at for at, clip in enumerate(data.clips) if clip.label == UNKNOWN]
    clips = [trunk.hear(data.utterance_of(at).features) for at in spread(unknown, _MOST_UNKNOWN)]
    chains = [refusing(chain, clips, is_anywhere=is_wake_word) for chain in words.chains]
    return _sections(Vocabulary(trunk, backbone().silence, chains), _sounds(words))


def _add(
    method: Method[PhoneticSettings], sections: Sections, word: int, data: TrainingSet
) -> Sections:
    if not is_on_this_backbone(sections):
        raise TinywordError(
            "The model stands on another backbone than this tinyword's, so it cannot take another "
            "word. Train it again with all of its words."
        )
    old, settings = Vocabulary.of(sections), method.settings
    new = learn_words(old.trunk, data, settings.copies, read_labels=settings.labels == "read")
    chains = [chain for chain in old.chains if chain.needs.word != word]
    chains += [chain._replace(needs=chain.needs._replace(word=word)) for chain in new.chains]
    sounds = _pronunciations(sections) | {word: _sounds(new).get(0, [])}
    return _sections(old._replace(chains=chains), {at: own for at, own in sounds.items() if own})


def is_on_this_backbone(sections: Sections) -> bool:
    return sections.get(_NOTES_TAG, b"").startswith(b"%d\n" % backbone().checksum)


def _pronunciations(sections: Sections) -> dict[int, list[str]]:
    sounds = map(json.loads, sections.get(_NOTES_TAG, b"").splitlines()[1:])
    return {at: list(map(str, each)) for at, each in enumerate(sounds) if each}


def without_words() -> Sections:
    return _sections(Vocabulary(backbone().trunk, backbone().silence, []), {})


METHOD = Method(
    "phonetic",
    "A pretrained network that hears anyone. Words are typed, or learnt from a few takes.",
    FRONTEND,
    PhoneticSettings(),
    _train,
    spotting.EVIDENCE,
    sizing_settings={"tuning_steps": 0},
    pronunciations=_pronunciations,
    add=_add,
    is_pretrained=True,
    fixed_settings=frozenset(
        field.name for field in dataclasses.fields(FRONTEND) if field.name not in _GATE_SETTINGS
    ),
)
