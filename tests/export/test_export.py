"""Exported C: that it builds, and hears what the host hears."""

import csv
import re
import resource
import subprocess

import numpy as np
import pytest
import soundfile
import soxr

import tinyword
from input_stage import Microphone
from support import FIXTURES, ROOT, demo_clip, quick_model, run_cli, spoken
from tinyword._engine.native import NativeModel, ffi, lib
from tinyword._methods import ON_DEVICE
from tools import need

CLIPS = sorted((ROOT / "pysrc/tinyword/_demo/clips").glob("*.flac"))
STRICT = ["-Wall", "-Wextra", "-Wconversion", "-Wpedantic", "-Werror"]
AWKWARD_WORDS = [
    *("Yes", "yes", "yes 2", "7", "数字", "café", "?!", "...", "x" * 60, "x" * 61),
    *('say "hi"', "*/ int", "/* /*/", "what??/", "back\\", "a\u202eb", "@name ${x} %s"),
]


def run_export(model, folder, *arguments, file_name="words.twm", **options):
    model.save(folder.parent / file_name)
    return run_cli("export", folder.parent / file_name, "-o", folder, *arguments, **options)


def export(model, folder, *arguments, **options):
    done = run_export(model, folder, *arguments, **options)
    assert done.returncode == 0, done.stderr
    return folder


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, **options).stdout


def compile_program(folder, main, compiler="cc", optimisation="-O0"):
    need(compiler)
    sources = [main, *(path for path in folder.glob("**/*.c") if path.name != "example.c")]
    includes = [f"-I{folder}", f"-I{folder}/tinyword"]
    run(compiler, "-std=c99", optimisation, *STRICT, *includes, *sources, "-o", folder / "program")
    return folder / "program"


def cmake_build(folder):
    need("cmake")
    run("cmake", "-S", folder, "-B", folder / "build")
    run("cmake", "--build", folder / "build", "--parallel")
    return folder / "build"


def assert_answers_as_the_host(example, model):
    for clip in CLIPS[::10]:
        samples, _ = soundfile.read(clip, dtype="int16")
        host = model.recognize(clip)
        expected = f"{host.score} {host.word}{'' if host.accepted else ' (rejected)'}\n"
        assert run(example, input=samples.tobytes()).decode() == expected


def front_end_in(symbols):
    names = "tw_part_lpc", "tw_autocorrelate", "tw_part_mfcc", "tw_power_spectrum"
    return [name for name in names if name in symbols]


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize("optimisation", ["-O0", "-Os"])
def test_the_example_answers_as_the_host(model, tmp_path, compiler, optimisation):
    folder = export(model, tmp_path / "out")
    example = compile_program(folder, folder / "example.c", compiler, optimisation)
    assert_answers_as_the_host(example, model)
    as_cpp = [compiler, "-x", "c++", "-std=c++11", optimisation, *STRICT, f"-I{folder}/tinyword"]
    run(*as_cpp, "-c", folder / "example.c", folder / "words.c", cwd=tmp_path)


def test_a_connected_export_prints_the_sequence(tmp_path):
    model = tinyword.load(FIXTURES / "format-1/hmm.twm")
    folder = export(model, tmp_path / "out", "--connected")
    samples = np.concatenate([demo_clip(word) for word in ("stop", "left", "no")])
    host = model.connected().recognize(samples, 8000)
    assert len(host.words) > 1
    printed = run(compile_program(folder, folder / "example.c"), input=samples.tobytes())
    assert printed.decode() == f"{host.score} {host.word}\n"


def test_a_model_of_no_words_gives_valid_c(tmp_path):
    folder = export(tinyword.load("empty"), tmp_path / "out")
    example = compile_program(folder, folder / "example.c")
    assert run(example, input=demo_clip("no").tobytes()).endswith(b" (rejected)\n")


def test_the_porting_page_hears_what_the_host_does(model, tmp_path):
    page = re.findall(r"```c\n(.*?)```", (ROOT / "docs/guide/porting.md").read_text(), re.S)
    (tmp_path / "main.c").write_text(f"""{"".join(page)}
        #include <stdio.h>
        void on_word(enum lights_word word, const char *text) {{
            printf("%d %s\\n", (int)word, text);
        }}
        int main(void) {{
            int32_t block[2 * MOST_FRAMES];
            if (!words_start() || !i2s_start()) return 1;
            for (size_t count; (count = fread(block, 8, MOST_FRAMES, stdin)) > 0;)
                on_i2s(block, count);
        }}\n""")
    folder = export(model, tmp_path / "out", "--name", "lights")
    samples = spoken("yes", "stop", "left")
    heard = [each.word for each in tinyword.Listener(model).feed(samples) if each.accepted]
    assert heard
    frames = Microphone(16000, "TW_SIGNED_32", 2).frames(soxr.resample(samples / 8, 8000, 16000))
    printed = run(compile_program(folder, tmp_path / "main.c"), input=frames.tobytes())
    assert printed.decode().splitlines() == [f"{model.words.index(word)} {word}" for word in heard]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["linear", "tdnn", "subword"])
def test_the_cmake_project_links_only_its_own_method(model_of, tmp_path, method):
    need("nm")
    model = model_of(method)
    example = cmake_build(export(model, tmp_path / "out")) / "words_example"
    assert_answers_as_the_host(example, model)
    symbols = run("nm", example, text=True)
    assert [each for each in ON_DEVICE if f"tw_part_{each}" in symbols] == [method]
    assert front_end_in(symbols) == ["tw_part_lpc", "tw_autocorrelate"]
    assert "tw_input" not in symbols


def test_mfcc_is_linked_in_place_of_lpc(model_of, tmp_path):
    need("nm")
    model = model_of("linear", features="mfcc")
    example = cmake_build(export(model, tmp_path / "out")) / "words_example"
    assert_answers_as_the_host(example, model)
    symbols = run("nm", example, text=True)
    assert front_end_in(symbols) == ["tw_part_mfcc", "tw_power_spectrum"]


def test_two_models_live_in_one_cpp_program_as_their_own_bytes(model, model_of, tmp_path):
    need("c++")
    other = model_of("normal")
    export(model, tmp_path / "one", "--name", "one")
    export(other, tmp_path / "two", "--name", "two")
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.18)
        project(both C CXX)
        add_compile_options({" ".join(STRICT)})
        add_subdirectory(one)
        add_subdirectory(two)
        add_executable(both main.cpp)
        target_link_libraries(both one_model two_model)
    """)
    (tmp_path / "main.cpp").write_text("""
        #include <cstdio>
        #include "one.h"
        #include "two.h"
        int main() {
            tw_model model;
            std::fwrite(one_model, 1, ONE_MODEL_BYTES, stdout);
            std::fwrite(two_model, 1, TWO_MODEL_BYTES, stdout);
            return tw_model_open(&model, one_model, ONE_MODEL_BYTES, one_parts) ||
                   tw_model_open(&model, two_model, TWO_MODEL_BYTES, two_parts) ||
                   model.sample_rate != TWO_SAMPLE_RATE || model.state_bytes != TWO_STATE_BYTES;
        }
    """)
    assert run(cmake_build(tmp_path) / "both") == bytes(model) + bytes(other)


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_any_word_gives_valid_c(tmp_path, compiler):
    with (tmp_path / "corpus.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [("path", "label"), *zip(CLIPS, AWKWARD_WORDS * 2, strict=False)]
        )
    model = quick_model(tmp_path / "corpus.csv", "linear")
    assert set(model.words) == set(AWKWARD_WORDS)
    constants = {
        "YES": "Yes",
        "YES_2": "yes 2",
        "YES_3": "yes",
        "7": "7",
        "CAFE": "café",
        "U6570_U5B57": "数字",
        "SAY_HI": 'say "hi"',
    }
    prints = "".join(f"puts(tw_model_word(&model, WORDS_WORD_{name}));" for name in constants)
    (tmp_path / "main.c").write_text(f"""
        #include <stdio.h>
        #include "words.h"
        int main(void) {{
            tw_model model;
            tw_model_open(&model, words_model, WORDS_MODEL_BYTES, words_parts);
            {prints}
        }}\n""")
    program = compile_program(export(model, tmp_path / "out"), tmp_path / "main.c", compiler)
    assert run(program).decode().splitlines() == list(constants.values())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "right", "wrong"),
    [
        ("hmm", "x * factor >> 16", "x * factor >> 17"),
        ("empty", "_Q16 0xA000", "_Q16 0x2000"),
        ("tdnn", "TW_ZERO_WEIGHT 128", "TW_ZERO_WEIGHT 127"),
        ("spotting", "TW_ZERO_WEIGHT 128", "TW_ZERO_WEIGHT 127"),
    ],
)
def test_the_self_test_catches_wrong_arithmetic(tmp_path, kind, right, wrong):
    path = "empty" if kind == "empty" else FIXTURES / f"format-1/{kind}.twm"
    if kind == "spotting":
        path = tmp_path / "typed.twm"
        assert run_cli("train", "--word", "computer", "-o", path).returncode == 0
    folder = export(tinyword.load(path), tmp_path / "out")
    changed = [path for path in folder.glob("tinyword/*") if right in path.read_text()]
    assert changed
    for path in changed:
        path.write_text(path.read_text().replace(right, wrong))
    example = compile_program(folder, folder / "example.c")
    done = subprocess.run(example, input="", capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert "self-test failed" in done.stderr


@pytest.mark.parametrize("method", ON_DEVICE)
def test_the_self_test_does_not_depend_on_what_its_memory_held(model_of, method):
    native = NativeModel(bytes(model_of(method)))
    memory = native.new_state()
    ffi.buffer(memory)[:] = np.random.default_rng(0).bytes(ffi.sizeof(memory))
    assert lib.tw_self_test(native.handle, memory, native.state_bytes) == native.self_test() != 0
    assert lib.tw_self_test(native.handle, memory, native.state_bytes - 1) == 0


def test_an_older_library_is_refused_at_compile_time(model, tmp_path):
    need("cc")
    folder = export(model, tmp_path / "out")
    with (folder / "tinyword/tinyword.h").open("a") as header:
        header.write("#undef TW_FORMAT_VERSION\n#define TW_FORMAT_VERSION 0\n")
    command = ["cc", "-fsyntax-only", f"-I{folder}/tinyword", folder / "words.c"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode != 0
    assert "needs a newer tinyword library" in done.stderr


@pytest.mark.parametrize(
    ("file_name", "header"),
    [
        ("Lights on.v2.twm", "lights_on_v2.h"),
        ("10 digits.twm", "words_10_digits.h"),
        ("tinyword.twm", "words_tinyword.h"),
        ("features.twm", "words_features.h"),
    ],
)
def test_the_name_comes_from_the_model_file(model, tmp_path, file_name, header):
    folder = export(model, tmp_path / "out", file_name=file_name)
    assert [path.name for path in folder.glob("*.h")] == [header]


@pytest.mark.parametrize("name", ["../up", "", "tw", "example"])
def test_an_unusable_name_is_refused(model, tmp_path, name):
    done = run_export(model, tmp_path / "out", "--name", name)
    assert done.returncode == 2
    assert "--name" in done.stderr
    assert not (tmp_path / "out").exists()


def test_a_new_export_replaces_the_last_and_leaves_other_files(model, model_of, tmp_path):
    folder = export(model_of("normal"), tmp_path / "out")
    (folder / "notes.txt").write_text("mine")
    export(model, folder)
    assert "tw_part_linear" in (folder / "words.c").read_text()
    assert (folder / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("exported_before", [False, True])
def test_a_users_file_is_never_overwritten(model, tmp_path, exported_before):
    folder = tmp_path / "out"
    folder.mkdir()
    if exported_before:
        export(model, folder)
    (folder / "example.c").write_text("mine")
    before = contents(folder)
    done = run_export(model, folder, "--name", "other")
    assert done.returncode == 1
    assert f"Will not overwrite {folder / 'example.c'}" in done.stderr
    assert contents(folder) == before


@pytest.mark.parametrize("exported_before", [False, True])
def test_a_failed_write_changes_nothing(model, tmp_path, exported_before):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    model.save(tmp_path / "words.twm")
    if exported_before:
        export(model, tmp_path / "out")
    before = contents(tmp_path)
    done = run_export(model, tmp_path / "out", "--name", "other", preexec_fn=limit_file_size)
    assert done.returncode == 1
    assert f"Cannot export to {tmp_path / 'out'}" in done.stderr
    assert contents(tmp_path) == before


def test_intents_and_slots_are_enums(tmp_path):
    (tmp_path / "g").write_text(
        "@side = right | left\n@n = -3..3\n@side_left = a\nhalt: stop [@n] @side\ngo: play @side"
    )
    folder = export(tinyword.train(grammar=tmp_path / "g"), tmp_path / "out")
    ending = """tw_filling side, n;
    printf("%d ", tw_intent(recognizer) == WORDS_INTENT_GO);
    printf("%d", tw_slot(recognizer, WORDS_SLOT_N, &n));
    return !tw_slot(recognizer, WORDS_SLOT_SIDE, &side) || side.value != WORDS_VALUE_SIDE_LEFT;"""
    before, _, after = (folder / "example.c").read_text().rpartition("return 0;")
    (tmp_path / "main.c").write_text(before + ending + after)
    samples = np.concatenate([demo_clip(word, "american1") for word in ("play", "left")])
    printed = run(compile_program(folder, tmp_path / "main.c"), input=samples.tobytes())
    assert printed.endswith(b"\n1 0") and b" play left" in printed
