"""Drawing flat colours into swapchain images.

A render pass does the clearing, since colour attachment is the only usage that a driver owes.
"""

from typing import NamedTuple

from vkwsi.model import names
from vkwsi.model.presentation import SHARED_MODES, Color, SwapchainSettings
from vkwsi.worker.vulkan import api
from vkwsi.worker.vulkan.api import NULL, CData, ffi
from vkwsi.worker.vulkan.device import LogicalDevice, Owner

COLOR_OUTPUT_STAGE = 0x400
PRESENT_SRC_LAYOUT = 1000001002
_SHARED_PRESENT_LAYOUT = 1000111000
_COLOR_ATTACHMENT_LAYOUT = 2
_COLOR_WRITE_ACCESS = 0x100
COLOR_ASPECT = 1
_LOAD_OP_CLEAR, _LOAD_OP_DONT_CARE, _STORE_OP_DONT_CARE = 1, 2, 1
_SUBPASS_EXTERNAL = 0xFFFFFFFF
_VIEW_TYPE_2D = 1
_RESETTABLE_BUFFERS = 2
_ONE_TIME_SUBMIT = 1


class Patch(NamedTuple):
    x: int
    y: int
    width: int
    height: int
    color: Color


class Picture(NamedTuple):
    background: Color
    patches: tuple[Patch, ...] = ()
    """Drawn in order, and cut to the image."""


class CommandBuffer:
    def __init__(self, device: LogicalDevice, owner: Owner) -> None:
        self._vk = device.vk
        pool = owner.create(
            "CommandPool", flags=_RESETTABLE_BUFFERS, queueFamilyIndex=device.graphics_family
        )
        buffer = ffi.new("VkCommandBuffer*")
        info = api.new("VkCommandBufferAllocateInfo", commandPool=pool, commandBufferCount=1)
        self._vk.require("vkAllocateCommandBuffers", device.handle, info, buffer)
        self.handle = buffer[0]

    def begin(self) -> CData:
        """Record it anew: its last submission must have finished."""
        info = api.new("VkCommandBufferBeginInfo", flags=_ONE_TIME_SUBMIT)
        self._vk.require("vkBeginCommandBuffer", self.handle, info)
        return self.handle


class Painter:
    def __init__(
        self, device: LogicalDevice, owner: Owner, settings: SwapchainSettings, images: list[CData]
    ) -> None:
        self._vk = device.vk
        self._size = settings.image_extent
        self._encodes_srgb = "_SRGB" in settings.surface_format.format
        image_format = names.FORMAT.number(settings.surface_format.format)
        shared = settings.present_mode in SHARED_MODES
        self._render_pass = self._later_pass = _render_pass(owner, image_format, shared)
        if shared:  # Its layout may change only once, since the screen goes on reading it.
            self._later_pass = _render_pass(owner, image_format, shared, _SHARED_PRESENT_LAYOUT)
        self._framebuffers = [self._framebuffer(owner, image, image_format) for image in images]
        self._commands = CommandBuffer(device, owner)

    def record(self, image_index: int, picture: Picture) -> CData:
        """The one command buffer, recorded anew: its last submission must have finished."""
        vk, commands = self._vk, self._commands.begin()
        render_pass = api.new(
            "VkRenderPassBeginInfo",
            renderPass=self._render_pass,
            framebuffer=self._framebuffers[image_index],
            renderArea={"extent": (self._size.width, self._size.height)},
            clearValueCount=1,
            pClearValues=api.array("VkClearValue", [self._clear_value(picture.background)]),
        )
        vk.call("vkCmdBeginRenderPass", commands, render_pass, 0)
        self._render_pass = self._later_pass
        for patch in picture.patches:
            self._fill(patch)
        vk.call("vkCmdEndRenderPass", commands)
        vk.require("vkEndCommandBuffer", commands)
        return commands

    def _fill(self, patch: Patch) -> None:
        left, top = max(patch.x, 0), max(patch.y, 0)
        width = min(patch.x + patch.width, self._size.width) - left
        height = min(patch.y + patch.height, self._size.height) - top
        if width > 0 and height > 0:
            value = self._clear_value(patch.color)
            clear = api.new("VkClearAttachment", aspectMask=COLOR_ASPECT, clearValue=value)
            area = api.new("VkClearRect", rect=((left, top), (width, height)), layerCount=1)
            self._vk.call("vkCmdClearAttachments", self._commands.handle, 1, clear, 1, area)

    def _clear_value(self, color: Color) -> dict[str, object]:
        """The value that stores `color`, whether or not the format encodes on writing."""
        channels = [channel / 255 for channel in (color.red, color.green, color.blue)]
        if self._encodes_srgb:
            channels = [
                value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
                for value in channels
            ]
        return {"color": {"float32": [*channels, 1.0]}}

    def _framebuffer(self, owner: Owner, image: CData, image_format: int) -> CData:
        view = owner.create(
            "ImageView",
            image=image,
            viewType=_VIEW_TYPE_2D,
            format=image_format,
            subresourceRange={"aspectMask": COLOR_ASPECT, "levelCount": 1, "layerCount": 1},
        )
        return owner.create(
            "Framebuffer",
            renderPass=self._render_pass,
            attachmentCount=1,
            pAttachments=api.array("VkImageView", [view]),
            width=self._size.width,
            height=self._size.height,
            layers=1,
        )


def _render_pass(owner: Owner, image_format: int, shared: bool, initial_layout: int = 0) -> CData:
    drawing_layout = _SHARED_PRESENT_LAYOUT if shared else _COLOR_ATTACHMENT_LAYOUT
    return owner.create(
        "RenderPass",
        attachmentCount=1,
        pAttachments=api.new(
            "VkAttachmentDescription",
            format=image_format,
            samples=1,
            loadOp=_LOAD_OP_CLEAR,
            stencilLoadOp=_LOAD_OP_DONT_CARE,
            stencilStoreOp=_STORE_OP_DONT_CARE,
            initialLayout=initial_layout,
            finalLayout=_SHARED_PRESENT_LAYOUT if shared else PRESENT_SRC_LAYOUT,
        ),
        subpassCount=1,
        pSubpasses=api.new(
            "VkSubpassDescription",
            colorAttachmentCount=1,
            pColorAttachments=api.new("VkAttachmentReference", layout=drawing_layout),
            pDepthStencilAttachment=NULL,
        ),
        # Makes the layout transition wait for the acquire semaphore.
        dependencyCount=1,
        pDependencies=api.new(
            "VkSubpassDependency",
            srcSubpass=_SUBPASS_EXTERNAL,
            srcStageMask=COLOR_OUTPUT_STAGE,
            dstStageMask=COLOR_OUTPUT_STAGE,
            dstAccessMask=_COLOR_WRITE_ACCESS,
        ),
    )
