"""Recognition on a device, real or simulated, over a serial line."""

from tinyword._device.device import Device

__all__ = ["Device"]
