"""What the compositor says of one monitor."""

from vkwsi.model.display import Monitor
from vkwsi.model.geometry import Extent
from vkwsi.worker.platforms.wayland.client import Proxy

SCALE_STEPS = 120
"""wp_fractional_scale_v1 counts in 120ths."""
_CURRENT_MODE = 1
_QUARTER_TURN = 1


class Output:
    def __init__(self, proxy: Proxy) -> None:
        self.address = proxy.address
        self.integer_scale = 1
        self._proxy = proxy
        self._name = self._model = ""
        self._mode = Extent(0, 0)
        self._millihertz = 0
        self._turned = False
        self._logical_size: Extent | None = None
        proxy.on(geometry=self._geometry, mode=self._set_mode, scale=self._scale, name=self._rename)

    def ask_logical_size(self, manager: Proxy) -> None:
        extra = manager.create("get_xdg_output", "zxdg_output_v1", self._proxy)
        extra.on(logical_size=self._set_logical_size, name=self._rename)

    @property
    def size(self) -> Extent:
        return Extent(self._mode.height, self._mode.width) if self._turned else self._mode

    @property
    def scale(self) -> float:
        logical = self._logical_size
        # Mutter, without fractional scaling, lays out in pixels whatever the scale.
        if logical is None or logical.empty or self.size.empty or logical == self.size:
            return self.integer_scale
        return max(1, round(SCALE_STEPS * self.size.width / logical.width)) / SCALE_STEPS

    def describe(self) -> Monitor:
        return Monitor(
            name=self._name or self._model or "unnamed",
            size=self.size,
            logical_size=self._logical_size,
            refresh_rate=round(self._millihertz / 1000, 2) or None,
            scale=round(float(self.scale), 3),
            integer_scale=self.integer_scale,
        )

    def _geometry(self, *values: object) -> None:
        *_, model, transform = values
        self._model = str(model)
        self._turned = isinstance(transform, int) and bool(transform & _QUARTER_TURN)

    def _set_mode(self, flags: int, width: int, height: int, millihertz: int) -> None:
        if flags & _CURRENT_MODE:
            self._mode, self._millihertz = Extent(width, height), millihertz

    def _scale(self, factor: int) -> None:
        self.integer_scale = max(1, factor)

    def _rename(self, name: str) -> None:
        self._name = name

    def _set_logical_size(self, width: int, height: int) -> None:
        self._logical_size = Extent(width, height)
