"""`export --format web`, in headless Chromium, from a plain server on loopback."""

import base64
import dataclasses
import functools
import http.server
import json
import shutil
import sys
import threading

import pytest
import soundfile

import tinyword
from bindings import STORED, accepted, heard, said, said_to, sentences
from browser import browser
from input_stage import Microphone, convert
from support import DEMO_CLIPS, run_cli
from tinyword._export import export
from tinyword._model import file_of
from tools import need

pytestmark = pytest.mark.slow

MARKUP = "<img src=x onerror=alert(1)></li>&amp;"
PHRASES = "yes", "play left", "yes", "play right"
ROWS = "[...results.querySelectorAll('.accepted .words')].map(e => e.textContent).reverse()"
STATUS = "document.getElementById('status').textContent"


class PlainFiles(http.server.SimpleHTTPRequestHandler):
    extensions_map = {".wasm": "application/octet-stream"}  # noqa: RUF012

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    manifest = tmp_path_factory.mktemp("corpus") / "clips.csv"
    labels = {"left": MARKUP, "stop": "停止"}
    rows = [
        f"{clip},{labels[word]}" for word in labels for clip in DEMO_CLIPS.glob(f"{word}_*.flac")
    ]
    manifest.write_text("\n".join(["path,label", *sorted(rows)]), "utf-8")
    wide = tinyword.train(manifest, method="linear", settings={"rate": 16000})
    return {"player": sentences("yes"), "stored": tinyword.load(STORED), "markup": wide}


@pytest.fixture(scope="module")
def folder(models, tmp_path_factory):
    need("Chromium")
    folder = tmp_path_factory.mktemp("site")
    for name, model in models.items():
        export(model, folder / name, name, "web")
    soundfile.write(folder / "speech.wav", said_to(models["player"], *PHRASES, rate=48000), 48000)
    return folder


@pytest.fixture(scope="module")
def site(folder):
    handler = functools.partial(PlainFiles, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def page(folder):
    microphone = f"--use-file-for-fake-audio-capture={folder / 'speech.wav'}"
    fakes = "--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream", microphone
    with browser(*fakes) as opened:
        yield opened


def until(page, condition):
    poll = f"async () => {{ while (!({condition})) await new Promise(r => setTimeout(r, 20)) }}"
    timeout = "new Promise(r => setTimeout(r, 90000, document.body.innerText))"
    assert page.value(f"Promise.race([({poll})(), {timeout}])") is None


def visit(page, url, **size):
    page.open("about:blank")
    page.open(url, **size)
    until(page, "!controls.disabled")


def press(page, key, code):
    text = {"Enter": "\r"}.get(key, "")
    for kind in "keyDown", "keyUp":
        page.call(
            "Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=code, text=text
        )


def drop(page, path):
    data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    for kind in "dragEnter", "dragOver", "drop":
        page.call("Input.dispatchDragEvent", type=kind, x=50, y=50, data=data)
    until(page, f"/^(Finished|This browser)/.test({STATUS}) && {STATUS}.includes('{path.name}')")


def from_module(page, audio, before="", block=777):
    encoded = base64.b64encode(audio).decode()
    return page.value(f"""(async () => {{
        const recognizer = await (await import("./tinyword.js")).Recognizer.load();
        {before};
        const bytes = Uint8Array.from(atob("{encoded}"), c => c.charCodeAt());
        const samples = new Int16Array(bytes.buffer), results = [];
        for (let at = 0; at < samples.length; at += {block})
            results.push(...recognizer.feed(samples.subarray(at, at + {block})));
        return [...results, ...recognizer.finish()];
    }})()""")


def as_json(results):
    facts = json.loads(json.dumps([dataclasses.asdict(each) for each in results]))
    return [{key: each[key] for key in each if key != "number"} for each in facts]


@pytest.mark.parametrize("name", ["player", "stored", "markup"])
def test_the_module_gives_the_hosts_integers(page, site, models, name):
    model = models[name]
    phrases = PHRASES if name == "player" else ("left", "no stop", "left", "stop")
    audio = said_to(model, *phrases, rate=model.sample_rate)
    visit(page, f"{site}/{name}/")
    assert accepted(model, audio)
    assert from_module(page, audio) == as_json(heard(model, audio))
    least = round(1 - min(each.confidence for each in accepted(model, audio)), 3)
    stricter = from_module(page, audio, f"recognizer.setSensitivity({least}); recognizer.start()")
    assert stricter == as_json(heard(model.with_sensitivity(least), audio))


@pytest.mark.parametrize("name", ["player", "stored"])
def test_a_word_has_its_own_sensitivity_where_the_host_allows_it(page, site, models, name):
    model, audio = models[name], said_to(models["player"], *PHRASES, rate=models[name].sample_rate)
    tuning = 'recognizer.setSensitivity(0, "left"); recognizer.start()'
    visit(page, f"{site}/{name}/")
    if file_of(model).listens:
        expected = heard(model.with_sensitivity(0, "left"), audio)
        assert from_module(page, audio, tuning) == as_json(expected) != as_json(heard(model, audio))
    else:
        with pytest.raises(AssertionError, match="one sensitivity for all its words"):
            from_module(page, audio, tuning)


def test_the_module_lowers_the_rate_as_a_device_does(page, site, models):
    model = models["player"]
    audio = said_to(model, *PHRASES, rate=44100)
    visit(page, f"{site}/player/")
    expected = heard(model, convert(Microphone(44100), audio, model.sample_rate))
    assert from_module(page, audio, "recognizer.start(44100)", block=5000) == as_json(expected)
    assert [each.word for each in expected if each.accepted] == list(PHRASES)
    with pytest.raises(AssertionError, match="The sample rate must be from"):
        from_module(page, audio, "recognizer.start(4000)")


def test_a_microphone_whose_rate_the_model_cannot_take_is_opened_at_another(page, site):
    visit(page, f"{site}/player/")
    opening = """import("./microphone.js").then(async ({openMicrophone}) => {
        let microphone;
        const model = {sample_rate: 6400};
        await new Promise(async heard => microphone = await openMicrophone(model, heard));
        microphone.close();
        return microphone.sampleRate;
    })"""
    assert page.value(opening) == 6400


def test_by_keyboard_it_hears_the_microphone_and_asks_only_for_its_own_files(page, site):
    page.call("Network.enable")
    page.events.clear()
    visit(page, f"{site}/player/")
    press(page, "Tab", 9)
    press(page, "Enter", 13)
    until(page, "level.value > 0.5")
    until(page, f"{ROWS}.some(words => words.startsWith('play'))")
    assert set(page.value(ROWS)) <= set(PHRASES)
    assert "go: way = " in page.value("results.innerText")
    press(page, "Enter", 13)
    assert page.value(f"[{STATUS}, listen.textContent, level.value]") == ["Stopped.", "Listen", 0]
    reached = []
    for _ in range(3):
        press(page, "Tab", 9)
        reached.append(page.value("document.activeElement.id"))
    assert reached == ["choose", "sensitivity", "results"]
    sent = [each for each in page.events if each.get("method") == "Network.requestWillBeSent"]
    urls = {each["params"]["request"]["url"] for each in sent}
    assert urls and all(url.startswith((f"{site}/player/", "data:")) for url in urls)


def test_a_refused_microphone_is_explained(site):
    with browser(
        "--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream=deny"
    ) as page:
        visit(page, f"{site}/player/")
        page.value("listen.click()")
        until(page, f"{STATUS}.startsWith('The microphone was refused. Allow it')")
        page.value("delete Navigator.prototype.mediaDevices; listen.click()")  # As on plain HTTP.
        until(page, f"{STATUS}.includes('https:// or localhost')")


def test_on_a_phone_a_dropped_file_is_heard_and_markup_stays_text(page, site, models, tmp_path):
    audio = said("left", "stop")
    soundfile.write(tmp_path / "<b>two.flac", audio[:, None].repeat(2, axis=1), 16000)
    (tmp_path / "text.wav").write_text("not audio")
    visit(page, f"{site}/markup/", width=320, height=640)
    drop(page, tmp_path / "text.wav")
    assert "cannot read text.wav" in page.value(STATUS)
    drop(page, tmp_path / "<b>two.flac")
    expected = accepted(models["markup"], audio)
    assert page.value(ROWS) == [each.word for each in expected] == [MARKUP, "停止"]
    assert f"{expected[0].confidence:.0%}" in page.value("results.innerText")
    assert MARKUP in page.value("words.innerText")
    assert page.value("document.querySelectorAll('img, b').length") == 0
    assert page.value("document.documentElement.scrollWidth") <= 320

    page.value("sensitivity.value = 0; sensitivity.dispatchEvent(new Event('input'))")
    drop(page, shutil.copy(tmp_path / "<b>two.flac", tmp_path / "again.flac"))
    assert page.value(ROWS) == [] and "Refused" in page.value("results.innerText")


def test_without_a_server_or_a_file_the_page_says_so(page, site, folder):
    page.open(folder / "player" / "index.html")
    assert "http.server" in page.value(STATUS)
    shutil.copytree(folder / "player", folder / "part", ignore=shutil.ignore_patterns("*.wasm"))
    page.open(f"{site}/part/")
    until(page, f"{STATUS}.startsWith('Cannot load tinyword.wasm')")


def test_it_needs_no_compiler_but_the_extra(tmp_path, monkeypatch):
    done = run_cli("export", "commands", "--format", "web", "-o", tmp_path, env={"PATH": ""})
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "tinyword.wasm").read_bytes().startswith(b"\0asm")
    monkeypatch.setitem(sys.modules, "ziglang", None)
    with pytest.raises(tinyword.TinywordError, match=r"pip install '\.\[web\]'"):
        export(tinyword.load("commands"), tmp_path, "commands", "web")
