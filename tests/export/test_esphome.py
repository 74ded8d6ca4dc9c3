"""`export --format esphome`, in ESPHome itself. No ESP32 compiler is run."""

import functools
import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest
import yaml

import tinyword
from bindings import LAMPS, STORED, accepted, said_to, sentences
from input_stage import Microphone, convert
from support import ROOT, run_cli
from tinyword._export import export
from tinyword._model import file_of
from tinyword._model.waking import wake_words
from tools import need

ESPHOME = Path(os.environ.get("TINYWORD_ESPHOME", ROOT / "build" / "esphome"))
HOST = Path(__file__).with_name("esphome_host")
# As one unit, ESPHome's core builds far faster. These are the static names that recur.
UNIT = """
#define TAG TAG{at}
#define BASE64_CHARS BASE64_CHARS{at}
#include "{path}"
#undef TAG
#undef BASE64_CHARS
"""

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not (ESPHOME / "bin" / "esphome").exists(),
        reason=f"{ESPHOME} has no ESPHome. Run .ci/install-esphome, or set TINYWORD_ESPHOME.",
    ),
]


def esphome(folder, *arguments, status=0):
    command = [ESPHOME / "bin" / "esphome", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_each_example_is_valid_and_generates_code_for_an_esp32_s3(tmp_path):
    sentences("yes", LAMPS).save(tmp_path / "home.twm")
    done = run_cli("export", tmp_path / "home.twm", "--format", "esphome", "-o", tmp_path)
    assert done.returncode == 0, done.stderr
    examples = sorted(path.name for path in tmp_path.glob("*.yaml"))
    assert examples == ["lamps.yaml", "satellite.yaml"]
    for example in examples:
        assert "never fire" not in esphome(tmp_path, "config", example)
        esphome(tmp_path, "compile", "--only-generate", example)
        build = tmp_path / ".esphome" / "build" / Path(example).stem
        assert "USE_ESP32_VARIANT_ESP32S3" in (build / "platformio.ini").read_text()
        assert "tinyword::Listener" in (build / "src" / "main.cpp").read_text()
        assert (build / "src/esphome/components/tinyword/exported.c").exists()


def test_mistakes_are_named_before_anything_is_built(tmp_path):
    export(tinyword.load("commands"), tmp_path, "commands", "esphome")
    example = (tmp_path / "lamps.yaml").read_text()
    (tmp_path / "rate.yaml").write_text(example.replace("16000", "96000"))
    said_of_rate = esphome(tmp_path, "config", "rate.yaml", status=2)
    assert "sample_rate to be 8000 to 48000" in said_of_rate
    assert "on_intent will never fire" in said_of_rate
    for word, advice in {"stpo": "did you mean 'stop'", "on": "Put it in quotes"}.items():
        (tmp_path / "word.yaml").write_text(f"{example}  on_word: {{word: {word}, then: []}}")
        assert advice in esphome(tmp_path, "config", "word.yaml", status=2)


class Case(NamedTuple):
    model: tinyword.Model
    phrases: tuple[str, ...]
    intent: str  # The one that a trigger is narrowed to.


def generate(folder, case):
    """The host's sources, with the lamps and their automation from the example itself."""
    export(case.model, folder, "home", "esphome")
    shutil.copytree(HOST, folder, dirs_exist_ok=True)
    [audio] = ESPHOME.glob("lib/*/site-packages/esphome/components/audio")
    for name in "audio.h", "audio.cpp":
        shutil.copy(audio / name, folder / "stand_ins" / "audio")
    example = yaml.safe_load((folder / "lamps.yaml").read_text())
    automation = {"on_intent": [{"then": example["tinyword"]["on_intent"]}]}
    names = {"intent": case.intent, "wake_word": wake_words(case.model)[0]}
    lamps = {"light": example["light"], "tinyword": automation, "substitutions": names}
    (folder / "lamps_alone.yaml").write_text(yaml.safe_dump(lamps))
    esphome(folder, "compile", "--only-generate", "host.yaml")
    return folder / ".esphome" / "build" / "host-test" / "src"


def build(sources, folder):
    """ESPHome would fetch PlatformIO's tools for this. Its own objects serve every model."""
    own = sources / "esphome" / "components" / "tinyword"
    flags = re.findall(
        r"^ +(-D\S+|-std=\S+)$", (sources.parent / "platformio.ini").read_text(), re.M
    )
    cpp = ["g++", *flags, f"-I{sources}"]
    run = functools.partial(subprocess.run, cwd=folder, check=True)
    if not (folder / "core.o").exists():
        core = [path for path in (sources / "esphome").rglob("*.cpp") if path.parent != own]
        together = "".join(UNIT.format(path=path, at=at) for at, path in enumerate(sorted(core)))
        (folder / "core.cpp").write_text(together)
        run([*cpp, "-w", "-c", "core.cpp"])
    run(["gcc", "-c", *own.glob("*.c")])
    warnings = "-Wall", "-Wextra", "-Wno-unused-parameter", "-Werror"
    run([*cpp, *warnings, "-c", own / "listener.cpp"])
    run([*cpp, "-c", sources / "main.cpp"])
    run(["g++", *folder.glob("*.o"), "-o", "program"])
    return folder / "program"


def scenes_of(program, audio, rate, sensitivity):
    folder = program.parent
    audio.tofile(folder / "speech.raw")
    settings = {"RATE": str(rate), "SENSITIVITY": str(sensitivity), "HOME": str(folder)}
    output = subprocess.check_output([program], cwd=folder, env=settings, text=True, timeout=200)
    scenes, events = {}, []
    for line in output.splitlines():
        if line.startswith('["scene"'):
            events = scenes[json.loads(line)[1]] = []
        elif line.startswith('["'):
            events.append(json.loads(line))
        elif lost := re.search(r"Lost (\d+) ms", line):
            events.append(["lost", int(lost[1])])
    return scenes


def events_of(case, samples, sensitivity=None):
    """What the triggers must print, by the host's own results."""
    model = case.model if sensitivity is None else case.model.with_sensitivity(sensitivity)
    events = []
    for each in accepted(model, samples):
        start, end = (round(seconds * model.sample_rate) for seconds in (each.start, each.end))
        if each.word in wake_words(model):
            events.append(["wake", each.word, each.confidence])
        events.append(["word", each.word, each.confidence, each.score, start, end])
        if each.intent:
            slots = {k: [str(v), each.slot_confidences[k]] for k, v in each.slots.items()}
            events.append(["intent", each.intent, slots])
            events += [["only"]] * (each.intent == case.intent)
    return events


def test_on_the_host_platform_it_gives_the_hosts_integers(tmp_path):
    """One test, since building ESPHome's core takes most of the time."""
    need("gcc", "c++")
    new = Case(sentences("yes", LAMPS), ("yes", "play left", "yes", "right stop"), "dim")
    stored = Case(tinyword.load(STORED), ("left", "no stop", "left", "left no stop"), "go")
    for name, case in {"new": new, "stored": stored}.items():
        program = build(generate(tmp_path / name, case), tmp_path)
        own_rate = case.model.sample_rate
        for rate in own_rate, 48000:
            audio = samples = said_to(case.model, *case.phrases, rate=rate)
            if rate != own_rate:
                samples = convert(Microphone(rate), audio, own_rate)
            expected = events_of(case, samples)
            stricter = round(1 - min(event[2] for event in expected if event[0] == "word"), 3)
            scenes = scenes_of(program, audio, rate, stricter)

            *heard, (_, lamps) = scenes["from boot"]
            assert heard == scenes["started again"] == expected
            assert {"wake", "intent", "only"} <= {event[0] for event in expected}
            assert scenes["stopped"] == []
            *_, (_, lost) = scenes["flooded"]
            assert lost == pytest.approx(1000 * len(audio) / rate - 500, abs=35)
            assert scenes["less sensitive"] == events_of(case, samples, stricter) != expected
            assert scenes["restarted on waking"][0] == expected[0]
            if case is new:
                assert lamps == [1, 0.4, 0]
                assert "intent" not in [event[0] for event in scenes["restarted on waking"]]
            # A model that cannot tune one word carries on with the sensitivity for all.
            deaf = [] if file_of(case.model).listens else events_of(case, samples, 1)
            assert scenes["deaf to the wake word"] == deaf
