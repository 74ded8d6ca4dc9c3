"""Finding and opening serial ports."""

import errno
from typing import NamedTuple

import serial

from tinyword._errors import TinywordError

BAUD_RATE = 115_200
_READ_SECONDS = 0.05  # Bounds only the wait for a byte that does not come.
_WRITE_SECONDS = 5.0

_SEE_LIST = "Run `tinyword device list` to see the ports."
_BUSY = "another program is using it. Close that program, such as a serial monitor."
_CAUSES = {
    errno.ENOENT: f"there is no such port. {_SEE_LIST}",
    errno.EACCES: "permission denied. Add yourself to the dialout group and log in again.",
    errno.EBUSY: _BUSY,
    errno.EAGAIN: _BUSY,
}


class Port(NamedTuple):
    port: str
    description: str


def serial_ports() -> list[Port]:
    """Return the serial ports of this computer, without opening any."""
    from serial.tools.list_ports import comports

    return sorted(Port(found.device, found.description) for found in comports())


def open_port(port: str) -> serial.Serial:
    """Open a serial port or a pyserial URL, for this process alone."""
    try:
        return serial.serial_for_url(
            port, BAUD_RATE, timeout=_READ_SECONDS, write_timeout=_WRITE_SECONDS, exclusive=True
        )
    except (OSError, ValueError) as error:
        cause = _CAUSES.get(getattr(error, "errno", 0), f"{error}. {_SEE_LIST}")
        raise TinywordError(f"Cannot open {port}: {cause}") from error
