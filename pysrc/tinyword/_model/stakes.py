"""What each word of a grammar adds to a sentence's meaning, so that the search can tell a rival
from another way to say the same, and the verifier a word that matters from one that does not."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import NamedTuple

from tinyword._language.grammar import Grammar
from tinyword._language.networks import Arc, reachable
from tinyword._language.slots import END, NO_INTENT, NO_SLOT, Meanings, Step

CODES = 256  # The C sums them in a byte.
_MOST_PLACES = 100_000  # Beyond these, every word is taken to matter.

_Reading = frozenset[tuple[int, int]]  # Each node of the meanings, and the slot that led to it.


class Stake(NamedTuple):
    code: int  # Two sentences mean the same if their words' codes have the same sum.
    is_slack: bool = False  # It changes no meaning, and is short or could be done without.


def code_of(thing: object) -> int:
    """It is odd, so that no multiple of it below CODES is 0."""
    return zlib.crc32(repr(thing).encode()) % CODES | 1


def stakes(
    grammar: Grammar, own_code: Callable[[int], int], short: Collection[int] = ()
) -> dict[Arc, Stake]:
    """`own_code` is a word's, for where the meaning is nothing but the words."""
    found: defaultdict[Arc, set[int | None]] = defaultdict(set)
    idle = dict.fromkeys(grammar.arcs, True)
    if grammar.meanings:
        for count, (arc, code, is_idle) in enumerate(_steps(grammar, grammar.meanings, short)):
            found[arc].add(code)
            idle[arc] &= is_idle
            if count == _MOST_PLACES:
                found.clear()
                break

    @cache
    def is_spare(word: int) -> bool:
        return word in short or (grammar.meanings is not None and _is_spare(grammar.meanings, word))

    def stake(arc: Arc) -> Stake:
        code = next(iter(found[arc])) if len(found[arc]) == 1 else None
        is_slack = bool(found[arc]) and idle[arc] and is_spare(arc[2])
        if code is None:
            return Stake(own_code(arc[2]), is_slack and None in found[arc])
        return Stake(code, is_slack)

    return {arc: stake(arc) for arc in grammar.arcs}


def _is_spare(meanings: Meanings, word: int) -> bool:
    """Whether every intent can be said without it."""
    later = defaultdict(list)
    for start, to, step in meanings.arcs:
        if step.word not in (word, END):
            later[start].append(to)
    nodes = reachable([0], later)
    ends = [(start, step) for start, _, step in meanings.arcs if step.word == END]
    return {step for start, step in ends if start in nodes} == {step for _, step in ends}


def _steps(
    grammar: Grammar, meanings: Meanings, short: Collection[int]
) -> Iterator[tuple[Arc, int | None, bool]]:
    """Each arc, in each way that it can be reached: its code if that is certain, and whether it
    leaves the meaning as it was."""
    leaving = defaultdict(list)
    for arc in grammar.arcs:
        leaving[arc[0]].append(arc)
    steps: defaultdict[tuple[int, int], list[tuple[int, Step]]] = defaultdict(list)
    for start, to, step in meanings.arcs:
        steps[start, step.word].append((to, step))
    outcomes = _outcomes(meanings)
    spelt = {at for at, slot in enumerate(meanings.slots) if not (slot.values or slot.scale)}

    def open_to(reading: _Reading) -> frozenset[Step]:
        return frozenset().union(*(outcomes[node] for node, _ in reading))

    def is_optional(reading: _Reading, to: int, after: frozenset[Step]) -> bool:
        """Whether the next word would rule out the same, as after the "please" of one intent."""
        arcs = (
            each for *_, word in leaving[to] for node, _ in reading for each in steps[node, word]
        )
        return open_to(frozenset((node, step.slot) for node, step in arcs)) == after

    waiting: list[tuple[int, _Reading, bool]] = [(0, frozenset([(0, NO_SLOT)]), False)]
    seen = set(waiting)
    while waiting:
        place, reading, was_unsure = waiting.pop()
        before = open_to(reading)
        for arc in leaving[place]:
            taken = [(slot, *each) for node, slot in reading for each in steps[node, arc[2]]]
            following = frozenset((to, step.slot) for _, to, step in taken)
            after = open_to(following)
            effects = {_effect(step, slot) for slot, _, step in taken}
            # "two" may be 2 or the start of 200, and then "hundred" adds nothing but still matters.
            is_unsure = len(effects) != 1
            settles = was_unsure and any(slot == step.slot != NO_SLOT for slot, _, step in taken)
            is_spelt = any(step.slot in spelt for *_, step in taken)
            # Like the "of" in "a lot of", a short word may be all that can follow within a slot.
            is_glue = (
                arc[2] in short
                and len(leaving[place]) == 1
                and place < grammar.first_final
                and all(slot == step.slot != NO_SLOT for slot, _, step in taken)
            )
            if is_unsure or settles or is_spelt or any(end.amount == NO_INTENT for end in after):
                yield arc, None, is_glue
            else:
                narrowing = code_of(sorted(after)) - code_of(sorted(before))
                is_idle = all(step.slot == NO_SLOT for *_, step in taken) and (
                    after == before or is_optional(reading, arc[1], after)
                )
                yield arc, (effects.pop() + narrowing) % CODES, is_idle or is_glue
            if (reached := (arc[1], following, is_unsure)) not in seen:
                seen.add(reached)
                waiting.append(reached)


def _effect(step: Step, slot_before: int) -> int:
    if step.slot == NO_SLOT:
        return 0
    filling = code_of(("filled", step.slot)) * (step.slot != slot_before)
    return code_of(step.slot) * step.amount + filling


def _outcomes(meanings: Meanings) -> defaultdict[int, set[Step]]:
    """For each node, the ways in which a sentence can still end."""
    earlier, ends = defaultdict(list), defaultdict(set)
    for start, to, step in meanings.arcs:
        if step.word == END:
            ends[step].add(start)
        else:
            earlier[to].append(start)
    outcomes = defaultdict(set)
    for step, nodes in ends.items():
        for node in reachable(nodes, earlier):
            outcomes[node].add(step)
    return outcomes
