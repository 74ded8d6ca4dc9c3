"""A corpus in a folder: labels, speakers and takes come from the names."""

import re
from collections import defaultdict
from pathlib import Path

from tinyword._corpus.clips import NOISE, UNKNOWN, Clip
from tinyword._errors import log

_AUDIO_SUFFIX = re.compile(r"\.(wav|flac|mp3|ogg|oga|opus|aiff?|aifc|caf|au|m4a|aac|webm)", re.I)
_WORD_SPEAKER_TAKE = re.compile(r"(?P<label>.+)_(?P<speaker>[^_]+)_(?P<take>[0-9]+)")
_SPEAKER_NOHASH_TAKE = re.compile(r"(?:.*_)?(?P<speaker>[^_]+)_nohash_(?P<take>[0-9]+)")
# "lights on 3", "yes-2", "yes (2)", "yes2". A name that is only a number is a label.
_WORD_TAKE = re.compile(r"(?P<label>.*?[^ _.-])(?:[ _.-]+\(?|(?<![0-9]))(?P<take>[0-9]+)\)?")


def read_folder(folder: Path) -> list[Clip]:
    entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    flat = [entry for entry in entries if _is_audio(entry)]
    nested = {entry: files for entry in entries if entry.is_dir() and (files := audio_files(entry))}
    word_folders = [entry for entry in nested if entry.name not in (NOISE, UNKNOWN)]
    if len(nested) == len(word_folders) == 1 and not flat:
        # One subfolder is no vocabulary: it wraps the corpus, unless its names hold no words.
        inner = read_folder(word_folders[0])
        named = (file.stem for file in word_folders[0].iterdir())
        by_speaker = any(map(_SPEAKER_NOHASH_TAKE.fullmatch, named))
        if not by_speaker and 1 < len({clip.label for clip in inner}) < len(inner):
            return inner
    if flat and len(word_folders) > 1:
        log.warning(
            f"Left out {len(flat)} recordings that lie in {folder} but in no word's folder."
        )
        flat = []
    clips = _flat_clips(flat)
    for subfolder, files in nested.items():
        clips += [_clip_in_folder(file, subfolder.name) for file in files]
    return clips


def _is_audio(path: Path) -> bool:
    return bool(_AUDIO_SUFFIX.fullmatch(path.suffix)) and path.name[0] != "." and not path.is_dir()


def audio_files(folder: Path) -> list[Path]:
    return sorted(filter(_is_audio, folder.rglob("*")))


def _clip_in_folder(file: Path, label: str) -> Clip:
    named = _SPEAKER_NOHASH_TAKE.fullmatch(file.stem)
    if not named and file.stem.startswith(f"{label}_"):
        named = _WORD_SPEAKER_TAKE.fullmatch(f"word{file.stem.removeprefix(label)}")
    if named:
        return Clip(file, label, named["speaker"], int(named["take"]))
    take = re.search(r"([0-9]+)\)?$", file.stem)
    return Clip(file, label, None, int(take[1]) if take else None)


def _flat_clips(files: list[Path]) -> list[Clip]:
    with_speakers = _names_hold_speakers(files)
    clips = []
    for file in files:
        if with_speakers and (name := _WORD_SPEAKER_TAKE.fullmatch(file.stem)):
            clips.append(Clip(file, name["label"], name["speaker"], int(name["take"])))
        elif name := _WORD_TAKE.fullmatch(file.stem):
            clips.append(Clip(file, name["label"], None, int(name["take"])))
        else:
            clips.append(Clip(file, file.stem))
    return clips


def _names_hold_speakers(files: list[Path]) -> bool:
    """Tells `7_jackson_0` from `lights_on_3`: a speaker says more than one word."""
    said = defaultdict(set)
    names = [name for file in files if (name := _WORD_SPEAKER_TAKE.fullmatch(file.stem))]
    for name in names:
        said[name["speaker"]].add(name["label"])
    return 2 * sum(len(said[name["speaker"]]) > 1 for name in names) > len(files)
