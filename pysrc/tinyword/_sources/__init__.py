"""Audio that comes a block at a time. Each kind is a context manager that gives a `Source`."""

from tinyword._sources.base import Block, Source
from tinyword._sources.file import open_file
from tinyword._sources.microphone import list_inputs, open_microphone

__all__ = ["Block", "Source", "list_inputs", "open_file", "open_microphone"]
