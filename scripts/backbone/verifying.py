"""Fits a backbone's verifier, on speakers whom it has not heard; see docs/design/verifier.md."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from scripts.backbone import trials
from scripts.backbone.corpora import ENGLISH
from scripts.backbone.material import Material
from scripts.backbone.measuring import Matches, Measured, Measurer
from scripts.backbone.rivals import rival_rows
from scripts.backbone.trials import Setting
from scripts.backbone.work import key
from tinyword._engine.native import Numbers
from tinyword._methods.phonetic.backbone import Backbone
from tinyword._methods.phonetic.talk import FOREIGN_TALK, Talk
from tinyword._model.verifier import Measure, Origin, Role, Verifier

# These say how the two kinds of error are traded. All else is fitted.
_ALARMS_AN_HOUR = {Role.ANYWHERE: 0.35, Role.WAKING: 0.35, Role.ALONE: 0.35, Role.WOKEN: 20}
# Of the words that were said, in phrases that would otherwise be accepted: of those that matter,
# and of those that do not. These scenes are far harder than most homes.
_WORDS_REFUSED = 0.035, 0.002
_MOST_DOUBT = 0.8  # The log odds by which the speech beside a phrase may suggest a longer one.
_TIE = -0.7  # The log odds of a candidate that has no lead over a rival.

# The rate of alarms is that of a word with so many states: a wake word, or a command.
_TYPICAL_STATES = {False: range(10, 21), True: range(4, 15)}
# How much each setting counts among the phrases that were said, by whether they are commands.
_EXPECTED = {
    False: {Setting.ALONE: 1, Setting.AFTER_TALK: 1, Setting.WITHIN_TALK: 1, Setting.TOUCHED: 1},
    True: {Setting.ALONE: 1, Setting.AFTER_TALK: 0.6, Setting.WITHIN_TALK: 0, Setting.TOUCHED: 0},
}
_UNWEIGHED = {
    Role.ANYWHERE: [],
    Role.WAKING: [Measure.AFTER, Measure.AHEAD],
    Role.ALONE: [],
    Role.WOKEN: [Measure.FAR],
}
_EDGES = Measure.ONE, Measure.STRAY, Measure.TOUCHING, Measure.NEAR, Measure.AFTER, Measure.AHEAD
_LATER_EDGES = Measure.ONE, Measure.AFTER, Measure.AHEAD
_MISLABELLED = 0.05  # Of the phrases that were said: these are misaligned, or drowned.
_UNTOUCHED = 12  # Log odds. With nothing beside it, a phrase is surely not part of another.
_RIDGE = 0.05
_RANKS = slice(2, 10)  # Of a chain's chance matches, since the very highest are erratic.
_SOUNDS = slice(Measure.STRAY)


def fitted(backbone: Backbone, material: Material, rival_count: int) -> Backbone:
    """The backbone with its verifier, and with the talk that false alarms are forecast from."""
    is_multilingual = len(backbone.extras.get("languages", ())) > 1
    speech = material.work.kept(
        f"trials-{backbone.frontend.rate}",
        key(material.scenes_key, backbone.frontend, is_multilingual, trials),
        lambda: trials.speech(material, backbone.frontend, is_multilingual=is_multilingual),
    )
    rng = np.random.default_rng(material.seed)
    talk = Talk.heard(backbone, [each.features for each in speech.talk])
    rivals = rival_rows(backbone, talk.units, rival_count, rng)
    verifier = weighed(Measurer(backbone, speech, talk, rivals, rng).measured(), rivals)
    english = sum(each.language == ENGLISH for each in speech.talk)
    extras = {**backbone.extras, **verifier.arrays(), **talk.first(english).arrays()}
    if english < len(speech.talk):
        extras |= talk.after(english).arrays(FOREIGN_TALK)
    return dataclasses.replace(backbone, extras=extras)


def weighed(measured: Measured, rivals: Numbers) -> Verifier:
    typed = _typed_shift(measured)
    whole = np.array([_whole(measured, role, typed) for role in Role])
    complete = np.zeros_like(whole)
    complete[:, Measure.ONE] = 100  # A word that may be anywhere is never part of another.
    complete[Role.ALONE :] = _complete(measured, whole[Role.ALONE], typed)
    word, slack = _word(measured, whole[Role.ALONE], typed)
    leads = measured.leads[:, None]
    lead = np.array([_TIE, *_logistic(leads, -leads, mislabelled=0)])
    shifts = _shifts(measured, whole[Role.ANYWHERE], typed)
    return Verifier(whole, complete, word, slack, lead, rivals, shifts)


def _logistic(
    right: Numbers,
    wrong: Numbers,
    shares: Numbers | float = 1,
    *,
    mislabelled: float = _MISLABELLED,
    falling: Sequence[int] = (),
) -> Numbers:
    """The weights that best part two sets of rows. Those that are `falling` may not be above 0."""

    def loss(weights: Numbers) -> tuple[float, Numbers]:
        sure, fooled = expit(right @ weights), expit(wrong @ weights)
        believed = mislabelled + (1 - mislabelled) * sure + 1e-12
        cost = np.logaddexp(0, wrong @ weights).sum() - (shares * np.log(believed)).sum()
        slopes = shares * (1 - mislabelled) * sure * (1 - sure) / believed
        return (
            cost + _RIDGE * weights @ weights,
            fooled @ wrong - slopes @ right + 2 * _RIDGE * weights,
        )

    bounds = [(None, 0 if at in falling else None) for at in range(right.shape[1])]
    return np.asarray(minimize(loss, np.zeros(len(bounds)), jac=True, bounds=bounds).x)


def _shifted(measures: Numbers, shift: float) -> Numbers:
    moved = measures.copy()
    moved[:, Measure.FIT] += shift * measures[:, Measure.ROOT]
    return moved


def _stacked(matches: Sequence[Matches], line: Numbers) -> Numbers:
    return np.vstack([_shifted(each.measures, each.own @ line) for each in matches])


def _said(measured: Measured, *, are_commands: bool) -> tuple[list[Matches], Numbers]:
    found = [each for each in measured.said if len(each.whole.measures)]
    shares = [_EXPECTED[are_commands][each.setting] for each in found]
    return [each.whole for each in found], np.array(shares)


def _typed_shift(measured: Measured) -> Numbers:
    """What a typed chain's rare and steady sounds are worth, in its fit. It is 0 on average."""

    def rows(matches: Sequence[Matches]) -> Numbers:
        return np.vstack(
            [
                np.hstack([each.measures, each.measures[:, [Measure.ROOT]] * each.own[2:]])
                for each in matches
            ]
        )

    said, shares = _said(measured, are_commands=False)
    weights = _logistic(rows(said), rows([*measured.chances, *measured.others]), shares)
    slopes = weights[len(Measure) :] / weights[Measure.FIT]
    return np.array([-np.mean([each.own[2:] for each in said], axis=0) @ slopes, 0, *slopes])


def _whole(measured: Measured, role: Role, typed: Numbers) -> Numbers:
    are_commands = role >= Role.ALONE
    used = ~np.isin(range(len(Measure)), _UNWEIGHED[role])
    said, shares = _said(measured, are_commands=are_commands)
    wrong = _stacked([*measured.chances, *measured.others], typed)
    around = range(Measure.STRAY, len(Measure))
    weights = _logistic(_stacked(said, typed) * used, wrong * used, shares, falling=around)
    typical = [each for each in measured.chances if each.states in _TYPICAL_STATES[are_commands]]
    allowed = round(_ALARMS_AN_HOUR[role] * len(typical) * measured.hours)
    weights[Measure.ONE] -= np.sort(_stacked(typical, typed) @ weights)[-1 - allowed]
    found = np.average(_stacked(said, typed) @ weights > 0, weights=shares)
    print(f"{role.name.capitalize()}: {found:.1%} of the phrases are accepted.")
    return weights


def _passing(matches: Matches, whole: Numbers, typed: Numbers) -> bool:
    """By its sounds alone."""
    return bool((_stacked([matches], typed)[:, _SOUNDS] @ whole[_SOUNDS] > 0).any())


def _edges(matches: Sequence[Matches], whole: Numbers, typed: Numbers) -> Numbers:
    passing = [each for each in matches if _passing(each, whole, typed)]
    return np.asarray(_stacked(passing, typed) * np.isin(range(len(Measure)), _EDGES))


def _complete(measured: Measured, whole: Numbers, typed: Numbers) -> Numbers:
    def edges(*settings: Setting) -> Numbers:
        return _edges(
            [each.whole for each in measured.said if each.setting in settings], whole, typed
        )

    alone, touched = edges(Setting.ALONE, Setting.AFTER_TALK), edges(Setting.TOUCHED)
    # As the first word of a turn would be, which gives many false alarms.
    followed = edges(Setting.WITHIN_TALK) * np.isin(range(len(Measure)), _LATER_EDGES)
    pieces = np.vstack([touched, followed, _edges(measured.shortened, whole, typed)])
    weights = _logistic(alone, pieces, len(pieces) / len(alone), falling=_EDGES[1:])
    weights[Measure.ONE] = _MOST_DOUBT
    passed = (np.mean(each @ weights > 0) for each in (alone, touched))
    print("{:.1%} of lone phrases pass as complete, and {:.1%} of touched ones.".format(*passed))
    return np.asarray(weights * _UNTOUCHED / _MOST_DOUBT)


def _word(measured: Measured, whole: Numbers, typed: Numbers) -> tuple[Numbers, Numbers]:
    def rows(pairs: Sequence[tuple[Matches, Numbers]]) -> Numbers:
        passing = (pair for pair in pairs if _passing(pair[0], whole, typed))
        return np.vstack([_shifted(words, each.own @ typed) for each, words in passing])[:, _SOUNDS]

    right = rows([(each.whole, each.words) for each in measured.said if len(each.words) > 1])
    wrong = rows(measured.changed)
    weights = _logistic(right, wrong, len(wrong) / len(right), falling=[Measure.LAPSE])
    thresholds = np.quantile(right @ weights, _WORDS_REFUSED)
    weights[Measure.ONE] -= thresholds[0]
    passed = (wrong @ weights > 0).sum() / len(measured.changed)
    print(f"{passed:.1%} of the phrases with a wrong word pass.")
    return weights, thresholds[0] - thresholds[1:]


def _shifts(measured: Measured, whole: Numbers, typed: Numbers) -> Numbers:
    """A chain from takes is shifted to give as many alarms as it would if it were typed."""

    def height(matches: Matches, line: Numbers) -> float:
        return float(np.sort(_stacked([matches], line) @ whole)[::-1][_RANKS].mean())

    def line(origin: Origin, count: int) -> Numbers:
        own = np.array([each[origin].own for each in measured.by_origin])
        wanted = [
            (height(each[Origin.TYPED], typed) - height(each[origin], 0 * typed))
            / (whole[Measure.FIT] * np.sqrt(each[origin].states))
            for each in measured.by_origin
        ]
        weights = np.linalg.lstsq(own[:, :count], wanted, rcond=None)[0]
        return np.pad(weights, (0, len(typed) - count))

    lines = line(Origin.RECORDED, len(typed)), line(Origin.ADAPTED, len(typed))
    return np.array([typed, *lines, line(Origin.RECORDED, 2)])
