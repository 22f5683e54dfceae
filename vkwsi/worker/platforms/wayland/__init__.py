"""VK_KHR_wayland_surface, on an xdg toplevel."""

from collections.abc import Callable

from vkwsi.model.display import Display, Visual
from vkwsi.worker.channel import Channel
from vkwsi.worker.platforms.protocol import (
    BadChoiceError,
    ConnectError,
    Connection,
    DisplayGoneError,
    Window,
    WindowSpec,
)
from vkwsi.worker.platforms.wayland.compositor import Compositor
from vkwsi.worker.platforms.wayland.reach import open_client
from vkwsi.worker.platforms.wayland.window import WaylandWindow
from vkwsi.worker.vulkan.api import pointer
from vkwsi.worker.vulkan.gpu import Gpu

_NO_FOREIGN_WINDOWS = (
    "Wayland shows no application another's window; only one that runs through Xwayland can be "
    "watched, with DISPLAY set"
)


class WaylandConnection(Connection):
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._compositor = Compositor(open_client(channel))
        self._ended: list[Compositor] = []
        """Kept, since a driver may still point to their displays."""

    def describe(self) -> Display:
        return self._compositor.describe()

    def presentation_support(self, gpu: Gpu, family: int, visual: Visual | None) -> int:
        client = self._live_compositor().client
        call = "vkGetPhysicalDeviceWaylandPresentationSupportKHR"
        answer = gpu.vk.call(call, gpu.handle, family, pointer(client.display.address))
        client.check()
        return int(answer)

    def open_window(self, spec: WindowSpec) -> Window:
        return WaylandWindow(self._live_compositor(), spec)

    def foreign_window(self, window_id: int) -> Window:
        raise BadChoiceError(_NO_FOREIGN_WINDOWS)

    def pick_window(self, prompt: Callable[[], None]) -> int:
        raise BadChoiceError(_NO_FOREIGN_WINDOWS)

    def _live_compositor(self) -> Compositor:
        """A protocol error ends a connection, but says nothing of the next device or window."""
        if self._compositor.client.protocol_error:
            self._ended.append(self._compositor)
            try:
                self._compositor = Compositor(open_client(self._channel))
            except ConnectError as error:
                raise DisplayGoneError(str(error)) from error
        self._compositor.client.roundtrip()
        return self._compositor


def connect(channel: Channel) -> Connection:
    return WaylandConnection(channel)
