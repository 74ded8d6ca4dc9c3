"""Damaged models, grammars and replies, with their checksums repaired. Each must work or raise
TinywordError. FUZZ_EXAMPLES makes the pass longer."""

import contextlib
import os
import zlib

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import tinyword
from fuzzing import seed_models
from support import DEMO_CLIPS, FIXTURES, allows, demo_clip
from tinyword import TinywordError, _export
from tinyword._device import enrolment, protocol
from tinyword._device.device import connection_of
from tinyword._device.simulator import Simulator
from tinyword._engine import container
from tinyword._language.grammar import read_grammar
from tinyword._training.teaching import forget, teachable_model

pytestmark = pytest.mark.slow

fuzz = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 100)))

MODELS = seed_models()
HMM = tinyword.load(FIXTURES / "format-1/hmm.twm")
CLIP = demo_clip("stop")[:4000]

edges = st.sampled_from([b"\0", b"\1", b"\xff", b"\0\0\0\0", b"\xff\xff\xff\xff", b"\0\x80"])
# Where, what to put there, and whether that ends the bytes.
edits = st.tuples(
    st.integers(0, 40), edges | st.binary(max_size=4), st.sampled_from([False] * 4 + [True])
)


def edited(data, edit):
    at, new, cuts = edit
    at %= len(data) + 1
    return data[:at] + new + (b"" if cuts else data[at + len(new) :])


def listened(model, blocks, device=None):
    listener = tinyword.Listener(model, device=device)
    return [result for block in blocks for result in listener.feed(block)] + listener.finish()


def use(data):
    """A model that opens gives a result within the clip, however the samples are cut up."""
    with contextlib.suppress(TinywordError):
        model = tinyword.Model(data)
        result = model.recognize(CLIP, model.sample_rate)
        assert 0 <= result.start <= result.end <= len(CLIP) / model.sample_rate
        assert 0 <= result.confidence <= 1
        assert listened(model, [CLIP[:333], CLIP[333:]]) == listened(model, [CLIP])
        _export.c.model_files(model, "fuzzed")
        model.with_sensitivity(0.9)
        model.connected().recognize(CLIP, 8000)
        model.connected().spotting(model.words[0]).recognize(CLIP, 8000)


def sections_of(index):
    return container.unpack(MODELS[index])


@fuzz
@given(st.integers(0, len(MODELS) - 1), st.lists(st.tuples(st.integers(0, 7), edits), max_size=2))
def test_a_model_with_changed_sections(index, changes):
    sections = sections_of(index)
    for which, edit in changes:
        tag = list(sections)[which % len(sections)]
        sections[tag] = edited(sections[tag], edit)
    use(container.pack(sections))


json_tokens = st.sampled_from([*'{}[],:"1', '"a"', '"\\ud800"', '"*/"', "NaN", "1e999", "null"])


@fuzz
@given(st.lists(json_tokens, max_size=6).map("".join))
@example('{"a":"\\ud800"}')
def test_a_model_with_any_settings(text):
    for whole in (text, f'{{"a":{text}}}', f"{{{text}:1}}"):
        deflated = zlib.compress(whole.encode())[2:-4]
        use(container.pack(sections_of(0) | {b"sets": deflated}))


atoms = st.sampled_from([*HMM.words, '"no"', "$a", "$b"])
phrases = st.recursive(
    atoms,
    lambda inner: st.builds(
        str.format,
        st.sampled_from(["{} {}", "{} | {}", "({}) {}", "[{}] {}", "({})* {}", "({} {}){{0,3}}"]),
        inner,
        inner,
    ),
    max_leaves=6,
)


@pytest.fixture(scope="module")
def grammar_file(tmp_path_factory):
    return tmp_path_factory.mktemp("grammar") / "grammar.txt"


@fuzz
@given(
    phrases,
    st.lists(
        edits
        | st.tuples(
            st.integers(0, 60),
            st.sampled_from([bytes([c]) for c in b'()[]{}|+*=#"$\n9']),
            st.just(False),
        ),
        max_size=2,
    ),
)
def test_a_grammar_file(grammar_file, phrase, changes):
    text = f"$a = no+\n$b = [left]\n{phrase}\n".encode()
    for change in changes:
        text = edited(text, change)
    grammar_file.write_bytes(text)
    with contextlib.suppress(TinywordError):
        result = HMM.connected(grammar_file).recognize(CLIP, 8000)
        heard = [HMM.words.index(word) for word in result.words]
        assert (
            allows(read_grammar(grammar_file, HMM.words), heard) if heard else not result.accepted
        )


@fuzz
@given(st.binary(max_size=300), edits)
def test_a_frame(payload, edit):
    message = protocol.Message(protocol.Request.AUDIO, 7, payload)
    frame = protocol.encode(message)[1:-1]
    assert protocol.decode(frame) == message
    assert protocol.decode(edited(frame, edit)) in (message, None)
    assert protocol.decode(payload) is None


@pytest.fixture(scope="module")
def port():
    sound = str(DEMO_CLIPS / "stop_british1_0.flac")
    with contextlib.closing(Simulator("host", tcp=False, microphone=sound)) as simulator:
        yield simulator.port


def recognise(device):
    for model in (HMM, HMM.connected()):
        device.load(model)
        yield device.recognize(CLIP, 8000), model.recognize(CLIP, 8000)
    connection_of(device).describe()
    connection_of(device).client.counters()


def listen(device):
    yield listened(HMM, [CLIP], device), listened(HMM, [CLIP])


def record(device):
    connection_of(device).capture(8000)
    connection_of(device).client.samples()
    return ()


def enrol(device):
    model = teachable_model(device, fresh=True)
    enrolment.teach(device, model, "stop", [("a take", CLIP)])
    forget(device, teachable_model(device), "stop")
    return ()


CARRY_RESULTS = {protocol.Request.AUDIO, protocol.Request.FINISH, protocol.Request.SEQUENCE}
lies = st.dictionaries(
    st.sampled_from(protocol.Request),
    st.tuples(st.sampled_from([None] * 30 + [*protocol.Status, 255]), edits),
    min_size=1,
    max_size=3,
)


@fuzz
@given(st.sampled_from([recognise, listen, record, enrol]), lies)
@example(recognise, {protocol.Request.FINISH: (None, (0, b"\xff", False))})
@example(recognise, {protocol.Request.SEQUENCE: (None, (4, b"\xff", False))})
@example(listen, {protocol.Request.AUDIO: (None, (0, bytes(28), False))})
def test_a_device_that_lies(port, conversation, lies):
    """The real firmware answers, and its replies to some kinds of request are then changed.

    A conversation gives pairs: what the device heard, and what this computer hears.
    """
    decode, replies = protocol.decode, iter(range(2000))

    def tampered(frame):
        reply = decode(frame)
        assert next(replies, None) is not None, "the conversation does not end"
        if reply is None or reply.kind - protocol.REPLY not in lies:
            return reply
        status, edit = lies[reply.kind - protocol.REPLY]
        status = reply.status if status is None else status
        payload = edited(reply.payload, edit)
        if reply.kind - protocol.REPLY in (protocol.Request.HELLO, protocol.Request.MODEL):
            # Each starts with a size, which may only shrink. Requests that are too long go
            # unanswered for seconds, and a model of many megabytes takes too long to read back.
            payload = min(payload[:4], reply.payload[:4], key=lambda size: size[::-1]) + payload[4:]
        return reply._replace(status=status, payload=payload)

    with pytest.MonkeyPatch.context() as patch, contextlib.suppress(TinywordError):
        patch.setattr(protocol, "decode", tampered)
        with tinyword.Device(port) as device:
            for on_device, on_host in conversation(device):
                if CARRY_RESULTS.isdisjoint(lies):
                    assert on_device == on_host
