"""Builds for the emulated boards, made from the packaged sources on first use and cached."""

import hashlib
import os
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from tinyword._device.boards import EmulatedBoard
from tinyword._errors import TinywordError
from tinyword._resources import packaged

_FLAGS = (
    *("-std=c99", "-ffreestanding", "-nostdlib"),
    *("-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections"),
    *("-Wall", "-Wextra", "-Wconversion"),
)
_ENTRY_POINTS = ("tw_model_open", "tw_model_word", "tw_start", "tw_feed", "tw_finish")


def build(board: EmulatedBoard, builtin: Path | None = None, flags: Sequence[str] = ()) -> Path:
    """Return the firmware's ELF file. `builtin` is the NAME.c of an export to compile in."""
    application = packaged("_sources/firmware_sim")
    boards = application / "boards"
    own = (f"{board.name}.c", "bare_metal.c", *board.shared_sources)
    sources = [*sorted(application.glob("*.c")), *(boards / name for name in own)]
    options = ["-DTW_PROFILE", f"-L{boards}", f"-T{boards / board.name}.ld", *flags]
    if builtin is not None:
        sources.append(builtin)
        options.append(f"-DTW_BUILTIN_MODEL={builtin.stem}")
    return _link_with_library(board, sources, options)


def code_bytes(board: EmulatedBoard, parts: Sequence[str]) -> int:
    """Return the flash that the library takes with just these parts, support routines included."""
    roots = (*_ENTRY_POINTS, *(f"tw_part_{part}" for part in parts))
    options = ["-Wl,--entry=tw_feed", *(f"-Wl,--require-defined={root}" for root in roots)]
    image = _link_with_library(board, [], options)
    size_tool = board.compiler.path().removesuffix("gcc") + "size"
    text, data = _run([size_tool, str(image)]).splitlines()[1].split()[:2]
    return int(text) + int(data)


def _link_with_library(board: EmulatedBoard, sources: list[Path], options: list[str]) -> Path:
    library = sorted(packaged("_sources/csrc").glob("*.c"))
    sources = [*library, packaged("_sources/firmware_sim") / "boards" / "no_libc.c", *sources]
    folders = list(dict.fromkeys(source.parent for source in sources))
    command = [board.compiler.path(), *_FLAGS, *board.flags, *options]
    command += [*(f"-I{folder}" for folder in folders), *map(str, sources), "-lgcc"]

    image = _cache() / f"{board.name}-{_fingerprint(command, folders)}.elf"
    if not image.exists():
        try:
            image.parent.mkdir(parents=True, exist_ok=True)
            # Built aside and renamed, so that a concurrent build never sees half a file.
            with tempfile.TemporaryDirectory(dir=image.parent) as aside:
                built = Path(aside, image.name)
                _run([*command, "-o", str(built)])
                built.replace(image)
        except OSError as error:
            raise TinywordError(
                f"Cannot write firmware to {image.parent}: {error.strerror}. "
                "Set XDG_CACHE_HOME to a folder that you can write to."
            ) from error
    return image


def _cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "tinyword")


def _fingerprint(command: list[str], folders: list[Path]) -> str:
    digest = hashlib.sha256(repr([command, _run([command[0], "--version"])]).encode())
    for folder in folders:
        for path in sorted(folder.iterdir()):
            if path.suffix in (".c", ".h", ".ld"):
                digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]


def _run(command: list[str]) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        detail = getattr(error, "stderr", None) or str(error)
        raise TinywordError(
            f"{command[0]} failed. Check that its toolchain is complete.\n{detail.strip()}"
        ) from error
    return done.stdout
