"""Switches a lamp when it hears one word, and off again on another.

python examples/switch.py commands on off
"""

import contextlib
import sys

import sounddevice

import tinyword


def set_lamp(lit: bool) -> None:
    """Drive a relay or a GPIO pin here."""
    print("The lamp is", "on" if lit else "off", flush=True)


def main(model_path: str, on_word: str, off_word: str) -> None:
    model = tinyword.load(model_path)
    if not {on_word, off_word} <= set(model.words):
        sys.exit(f"Choose two of the model's words: {', '.join(model.words)}")
    with sounddevice.InputStream(channels=1, dtype="int16") as microphone:
        listener = tinyword.Listener(model, round(microphone.samplerate))
        while True:
            block, _ = microphone.read(1024)
            for result in listener.feed(block):
                if result.accepted and result.word in (on_word, off_word):
                    set_lamp(result.word == on_word)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    with contextlib.suppress(KeyboardInterrupt):
        main(*sys.argv[1:])
