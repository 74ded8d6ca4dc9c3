"""Forecasts a model's false alarms, by searching talk that its backbone has heard already."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from tinyword._engine.frontend import NAT
from tinyword._engine.native import Numbers
from tinyword._engine.rejection import DEFAULT_SENSITIVITY
from tinyword._language.languages import ENGLISH
from tinyword._methods import backbone_name
from tinyword._methods.phonetic import backbones
from tinyword._methods.phonetic.talk import FOREIGN_TALK, Talk
from tinyword._methods.phonetic.trunk import rows_in
from tinyword._model import Model, file_of, with_sections
from tinyword._model.listening import Listening
from tinyword._model.session import Tuning
from tinyword._model.verifier import odds_of
from tinyword._util.errors import TinywordError

_TAIL = 30  # The likeliest alarms. Rarer ones are taken to thin out as these do.
_MOST_STATES = 400  # A list with more hears only a share of the talk, so that it takes no longer.
_FEWEST_UTTERANCES = 10
_MOST_BIAS = 30.0  # In log odds.
_CORRECTIONS = 1, 1, 0.5, 0.5


class Forecast(NamedTuple):
    alarms_per_hour: float
    words: dict[str, float]  # A sentence counts for its first word.


class _Alarms(NamedTuple):
    """Every candidate in the talk."""

    words: Numbers
    odds: Numbers
    hours: float

    def rates(self, thresholds: Numbers) -> Numbers:
        """For each word, given the log odds that it needs."""
        margins = self.odds - thresholds[self.words]
        tail = np.argsort(-margins)[:_TAIL]
        if len(tail) < _TAIL or margins[tail[-1]] > 0:
            return np.bincount(self.words[margins > 0], minlength=len(thresholds)) / self.hours
        least = margins[tail[-1]]
        share = math.exp(least / max(margins[tail].mean() - least, 1 / NAT))
        return share * np.bincount(self.words[tail], minlength=len(thresholds)) / self.hours


def forecast(model: Model, backbone: str | None = None) -> Forecast | None:
    """None if it has no verifier, or its backbone is neither given nor shipped."""
    alarms = _alarms(model, backbone)
    if alarms is None:
        return None
    levels = [model.sensitivities.get(word, model.sensitivity) for word in model.words]
    rates = alarms.rates(np.array([odds_of(1 - each) if each else math.inf for each in levels]))
    rounded = [float(f"{rate:.3g}") for rate in (rates.sum(), *rates)]
    return Forecast(rounded[0], dict(zip(model.words, rounded[1:], strict=True)))


def with_alarm_rate(model: Model, alarms_per_hour: float, backbone: str | None) -> Model:
    """The model that gives so many at the default sensitivity. With wake words, only they move."""
    # A threshold also changes which matches crowd the next. So each move is corrected by the next,
    # and only in part, since whole corrections can swing to and fro.
    for share in _CORRECTIONS:
        model = _moved(model, alarms_per_hour, backbone, share)
    return model


def _moved(model: Model, alarms_per_hour: float, backbone: str | None, share: float) -> Model:
    alarms = _alarms(model, backbone)
    if alarms is None:
        raise TinywordError(
            "Only a phonetic model on the backbone small or large can forecast its false alarms. "
            "Leave out --alarms-per-hour, and give it to `tinyword eval --background` instead."
        )
    usual = np.full(len(model.words), odds_of(1 - DEFAULT_SENSITIVITY))
    low, high = -_MOST_BIAS, _MOST_BIAS
    while high - low > 1 / NAT:
        bias = (low + high) / 2
        low, high = (
            (low, bias) if alarms.rates(usual - bias).sum() > alarms_per_hour else (bias, high)
        )
    listening = Listening.of(file_of(model).sections())
    tunings = dict(listening.session.tunings)
    for word in listening.session.wake_words or range(len(model.words)):
        own = tunings.get(word, Tuning())
        tunings[word] = own._replace(bias=min(max(own.bias + share * low, -_MOST_BIAS), _MOST_BIAS))
    session = dataclasses.replace(listening.session, tunings=tunings)
    return with_sections(model, dataclasses.replace(listening, session=session).sections())


def _alarms(model: Model, name: str | None) -> _Alarms | None:
    file, name = file_of(model), name or backbone_name(model)
    if not (file.listens and name and model.words):
        return None
    backbone, listening = backbones.named(name), Listening.of(file.sections())
    # A backbone has other rows for other languages' sounds, which English talk seldom matches.
    foreign = None if model.language == ENGLISH.code else Talk.of(backbone.extras, FOREIGN_TALK)
    if not (talk := foreign or Talk.of(backbone.extras)):
        return None
    states = 0 if listening.sentences else sum(len(each.rows) for each in listening.entries)
    share = _MOST_STATES / max(states, _MOST_STATES)
    talk = talk.first(max(round(share * len(talk.starts)), _FEWEST_UTTERANCES))
    found = talk.scored(backbone, rows_in(listening.rivals)).findings(file.native)
    # A guard's odds are the lowest of all, and a command after a false wake is no new alarm.
    counts = np.isin(found["word"], listening.session.wake_words or range(len(model.words)))
    found = found[counts & (found["odds_q8"] > -2 * _MOST_BIAS * NAT)]
    return _Alarms(found["word"], found["odds_q8"] / NAT, talk.hours(backbone))
