"""Copying a swapchain image to the host, without disturbing it."""

import re
from typing import Self

from vkwsi.model.presentation import SwapchainSettings
from vkwsi.worker.vulkan import api
from vkwsi.worker.vulkan.api import NULL, CallError, CData, ffi
from vkwsi.worker.vulkan.device import LogicalDevice, Owner
from vkwsi.worker.vulkan.painter import COLOR_ASPECT, PRESENT_SRC_LAYOUT, CommandBuffer

TRANSFER_SOURCE = "VK_IMAGE_USAGE_TRANSFER_SRC_BIT"
_LONGEST_SIDE = 512
_TRANSFER_SRC_LAYOUT = 6
_TRANSFER_DST_USAGE = 2
_HOST_VISIBLE_AND_COHERENT = 0x6
_ALL_COMMANDS_STAGE, _HOST_STAGE = 0x10000, 0x4000
_MEMORY_READ, _MEMORY_WRITE, _HOST_READ = 0x8000, 0x10000, 0x2000
_QUEUE_FAMILY_IGNORED = 0xFFFFFFFF


class ImageReader:
    """Reads the top left of images that are acquired and in the layout for presenting."""

    def __init__(self, device: LogicalDevice, settings: SwapchainSettings) -> None:
        self._device = device
        self._vk = device.vk
        self._owner = Owner(device)
        self._memory: CData = NULL
        extent = settings.image_extent
        self._sides = min(extent.width, _LONGEST_SIDE), min(extent.height, _LONGEST_SIDE)
        self.texels = self._sides[0] * self._sides[1]
        channels = settings.surface_format.format.split("_")[2]
        self._texel_size = sum(map(int, re.findall(r"\d+", channels))) // 8
        size = self.texels * self._texel_size
        try:
            self._commands = CommandBuffer(device, self._owner)
            self._fence = api.array("VkFence", [self._owner.create("Fence")])
            self._buffer = self._owner.create("Buffer", size=size, usage=_TRANSFER_DST_USAGE)
            self._bytes = ffi.buffer(self._map(size), size)
        except CallError:
            self.__exit__()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._owner.destroy_all()
        self._vk.call("vkFreeMemory", self._device.handle, self._memory, NULL)

    def read(self, image: CData) -> bytes:
        vk, device = self._vk, self._device
        commands = self._commands.begin()
        self._barrier(commands, image, PRESENT_SRC_LAYOUT, _TRANSFER_SRC_LAYOUT)
        region = api.new(
            "VkBufferImageCopy",
            imageSubresource={"aspectMask": COLOR_ASPECT, "layerCount": 1},
            imageExtent=(*self._sides, 1),
        )
        copy = (image, _TRANSFER_SRC_LAYOUT, self._buffer, 1, region)
        vk.call("vkCmdCopyImageToBuffer", commands, *copy)
        self._barrier(commands, image, _TRANSFER_SRC_LAYOUT, PRESENT_SRC_LAYOUT)
        vk.require("vkEndCommandBuffer", commands)
        submit = api.new(
            "VkSubmitInfo",
            commandBufferCount=1,
            pCommandBuffers=api.array("VkCommandBuffer", [commands]),
        )
        vk.require("vkQueueSubmit", device.graphics_queue, 1, submit, self._fence[0])
        device.finish(self._fence)
        return bytes(self._bytes)

    def differences(self, first: bytes, second: bytes) -> int:
        """How many texels differ between two reads."""
        if first == second:
            return 0
        step = self._texel_size
        return sum(first[n : n + step] != second[n : n + step] for n in range(0, len(first), step))

    def _map(self, size: int) -> CData:
        vk, device = self._vk, self._device
        needs = api.new("VkMemoryRequirements")
        vk.call("vkGetBufferMemoryRequirements", device.handle, self._buffer, needs)
        memory = api.new("VkPhysicalDeviceMemoryProperties")
        vk.call("vkGetPhysicalDeviceMemoryProperties", device.gpu.handle, memory)
        kinds = [
            index
            for index, kind in enumerate(memory.memoryTypes)
            if needs.memoryTypeBits >> index & 1
            and kind.propertyFlags & _HOST_VISIBLE_AND_COHERENT == _HOST_VISIBLE_AND_COHERENT
        ]
        if not kinds:
            raise CallError("vkGetBufferMemoryRequirements", "no memory that the host can read")
        info = api.new("VkMemoryAllocateInfo", allocationSize=needs.size, memoryTypeIndex=kinds[0])
        self._memory = vk.create("vkAllocateMemory", "VkDeviceMemory", device.handle, info)
        vk.require("vkBindBufferMemory", device.handle, self._buffer, self._memory, 0)
        address = ffi.new("void**")
        vk.require("vkMapMemory", device.handle, self._memory, 0, size, 0, address)
        return address[0]

    def _barrier(self, commands: CData, image: CData, old_layout: int, new_layout: int) -> None:
        """Orders everything, since speed doesn't matter here."""
        access = {"srcAccessMask": _MEMORY_WRITE, "dstAccessMask": _MEMORY_READ | _MEMORY_WRITE}
        memory = api.new(
            "VkMemoryBarrier",
            srcAccessMask=_MEMORY_WRITE,
            dstAccessMask=access["dstAccessMask"] | _HOST_READ,
        )
        transition = api.new(
            "VkImageMemoryBarrier",
            oldLayout=old_layout,
            newLayout=new_layout,
            srcQueueFamilyIndex=_QUEUE_FAMILY_IGNORED,
            dstQueueFamilyIndex=_QUEUE_FAMILY_IGNORED,
            image=image,
            subresourceRange={"aspectMask": COLOR_ASPECT, "levelCount": 1, "layerCount": 1},
            **access,
        )
        stages = _ALL_COMMANDS_STAGE, _ALL_COMMANDS_STAGE | _HOST_STAGE
        barriers = (1, memory, 0, NULL, 1, transition)
        self._vk.call("vkCmdPipelineBarrier", commands, *stages, 0, *barriers)
