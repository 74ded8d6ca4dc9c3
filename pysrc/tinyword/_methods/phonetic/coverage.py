"""How well a backbone knows a language, and its sounds."""

from tinyword._language import ipa
from tinyword._language.languages import ENGLISH, Language
from tinyword._methods.phonetic.backbone import Backbone

MEASURED, TRAINED, NEITHER = "measured", "trained", "neither"
_MEASURED_CODES = "de", "en", "lt", "zh"


def standing(backbone: Backbone, language: Language) -> str:
    if language.code in _MEASURED_CODES:
        return MEASURED
    return TRAINED if has_learnt(backbone, language) else NEITHER


def has_learnt(backbone: Backbone, language: Language) -> bool:
    return language.base in list(backbone.extras.get("languages", [ENGLISH.code]))


def stand_in(backbone: Backbone, phone: str) -> str | None:
    """For a sound that the backbone has not learnt, the nearest one that it has."""
    if "english" in ipa.features(phone):
        return None
    if backbone.sounds.is_english:
        nearest = ipa.of_arpabet(ipa.nearest_english(phone))
    else:
        learnt = [ipa.of_arpabet(each) for each in backbone.extras.get("phones", [phone])]
        nearest = min(learnt, key=lambda each: len(_quality(each) ^ _quality(phone)))
    return None if _quality(nearest) == _quality(phone) else ipa.plain(nearest)


def _quality(phone: str) -> frozenset[str]:
    return ipa.features(ipa.plain(phone))
