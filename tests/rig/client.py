"""A bare Vulkan client for the rig's own tests. It prints the value of an expression as JSON."""

import json
import sys

import xcffib
import xcffib.xproto
from vulkan import ffi

from tests.rig.vulkan_names import number

loader = ffi.dlopen("libvulkan.so.1")
NULL = ffi.NULL
POISON = 0x55555555
_kept = []


def new(kind, value=None):
    _kept.append(ffi.new(kind, value))
    return _kept[-1]


def struct(kind, stype, **members):
    return new(f"{kind}*", {"sType": number(stype, "VK_STRUCTURE_TYPE_"), **members})


def plain(value):
    if not isinstance(value, ffi.CData):
        return value
    kind = ffi.typeof(value)
    if kind.kind == "struct":
        return [plain(getattr(value, name)) for name, _ in kind.fields]
    if kind.kind == "array":
        return ffi.string(value).decode("latin-1") if kind.item.cname == "char" else list(value)
    return int(ffi.cast("uintptr_t", value))


class Client:
    def __init__(self):
        self.instance = NULL
        info = struct(
            "VkInstanceCreateInfo",
            "INSTANCE_CREATE_INFO",
            pApplicationInfo=struct("VkApplicationInfo", "APPLICATION_INFO", apiVersion=0x402000),
            **self._enabling("EnumerateInstanceExtensionProperties", ("surface", "KHR_display")),
        )
        self.instance = self.make("CreateInstance", "VkInstance", info, NULL)
        self.gpus = self.listed("EnumeratePhysicalDevices", "VkPhysicalDevice", self.instance)
        self.gpu = self.gpus[0]
        self.x = xcffib.connect()
        screen, self.window = self.x.get_setup().roots[0], self.x.generate_id()
        self.x.core.CreateWindow(0, self.window, screen.root, 0, 0, 64, 48, 0, 1, 0, 2, [0])
        self.x.core.MapWindow(self.window, is_checked=True).check()
        self.connection = ffi.cast("void*", int(xcffib.ffi.cast("uintptr_t", self.x._conn)))
        self.visual = screen.root_visual
        info = struct("VkXcbSurfaceCreateInfoKHR", "XCB_SURFACE_CREATE_INFO", window=self.window)
        info.connection = self.connection
        self.surface = self.make("CreateXcbSurfaceKHR", "VkSurfaceKHR", self.instance, info, NULL)
        self.device = None

    def call(self, name, *arguments):
        address = loader.vkGetInstanceProcAddr(self.instance, f"vk{name}".encode())
        return ffi.cast(f"PFN_vk{name}", address)(*arguments)

    def make(self, name, kind, *arguments):
        out = new(f"{kind}*")
        if result := self.call(name, *arguments, out):
            raise SystemExit(f"vk{name}: {result}")
        return out[0]

    def listed(self, name, kind, *arguments):
        count = new("uint32_t*")
        self.call(name, *arguments, count, NULL)
        items = new(f"{kind}[]", count[0])
        self.call(name, *arguments, count, items)
        return list(items)

    def extensions(self, name, *gpu):
        listed = self.listed(name, "VkExtensionProperties", *gpu, NULL)
        return [plain(each.extensionName) for each in listed]

    def _enabling(self, name, parts, *gpu):
        names = [n for n in self.extensions(name, *gpu) if any(part in n for part in parts)]
        pointers = new("char*[]", [new("char[]", name.encode()) for name in names])
        return {"enabledExtensionCount": len(names), "ppEnabledExtensionNames": pointers}

    def ask(self, name, kind, *arguments):
        return self.make(f"GetPhysicalDevice{name}", kind, self.gpu, *arguments)

    def ask_list(self, name, kind, *arguments):
        return [
            plain(x) for x in self.listed(f"GetPhysicalDevice{name}", kind, self.gpu, *arguments)
        ]

    def caps(self):
        return self.ask("SurfaceCapabilitiesKHR", "VkSurfaceCapabilitiesKHR", self.surface)

    def extents(self):
        return plain(self.caps())[2:5]

    def formats(self):
        return self.ask_list("SurfaceFormatsKHR", "VkSurfaceFormatKHR", self.surface)

    def modes(self):
        return self.ask_list("SurfacePresentModesKHR", "VkPresentModeKHR", self.surface)

    def modes_into(self, room):
        """The result, the count, and how many slots were written."""
        count, slots = new("uint32_t*", room), new("VkPresentModeKHR[]", [POISON] * 16)
        name = "GetPhysicalDeviceSurfacePresentModesKHR"
        result = self.call(name, self.gpu, self.surface, count, slots)
        return [result, count[0], 16 - list(slots).count(POISON)]

    def support(self, family):
        name = "GetPhysicalDeviceXcbPresentationSupportKHR"
        by_platform = self.call(name, self.gpu, family, self.connection, self.visual)
        return [by_platform, self.ask("SurfaceSupportKHR", "VkBool32", family, self.surface)]

    def caps2(self, chain=NULL, mode=None):
        info = struct("VkPhysicalDeviceSurfaceInfo2KHR", "PHYSICAL_DEVICE_SURFACE_INFO_2")
        info.surface = self.surface
        if mode is not None:
            info.pNext = struct("VkSurfacePresentModeEXT", "SURFACE_PRESENT_MODE", presentMode=mode)
        out = struct("VkSurfaceCapabilities2KHR", "SURFACE_CAPABILITIES_2", pNext=chain)
        self.call("GetPhysicalDeviceSurfaceCapabilities2KHR", self.gpu, info, out)
        return out

    def chained(self, stype, size, mode=None):
        """The 32-bit members of a struct that was chained full of poison."""
        words = new("uint32_t[]", [stype, 0, 0, 0, *[POISON] * size])
        self.caps2(words, mode)
        return list(words)[4:]

    def compatible(self, mode):
        slots = new("VkPresentModeKHR[]", 8)
        out = struct("VkSurfacePresentModeCompatibilityEXT", "SURFACE_PRESENT_MODE_COMPATIBILITY")
        out.presentModeCount, out.pPresentModes = 8, slots
        self.caps2(out, mode)
        return list(slots)[: out.presentModeCount]

    def resize(self):
        self.x.core.ConfigureWindow(self.window, 12, [80, 70], is_checked=True).check()

    def open_device(self, family=0):
        queue = struct("VkDeviceQueueCreateInfo", "DEVICE_QUEUE_CREATE_INFO", queueCount=1)
        queue.queueFamilyIndex, queue.pQueuePriorities = family, new("float*", 1)
        wanted = self._enabling("EnumerateDeviceExtensionProperties", ["KHR_swapchain"], self.gpu)
        info = struct("VkDeviceCreateInfo", "DEVICE_CREATE_INFO", **wanted)
        info.queueCreateInfoCount, info.pQueueCreateInfos = 1, queue
        self.device = self.make("CreateDevice", "VkDevice", self.gpu, info, NULL)
        self.queue = self.make("GetDeviceQueue", "VkQueue", self.device, family, 0)
        return self.device

    def swapchain(self, **members):
        """The result of creating one. `images` are then its images."""
        device, out = self.device or self.open_device(), new("VkSwapchainKHR*")
        usual = {"minImageCount": 3, "imageFormat": 44, "imageExtent": (64, 48), "presentMode": 2}
        usual |= {"imageArrayLayers": 1, "imageUsage": 0x13, "preTransform": 1, "compositeAlpha": 1}
        info = struct("VkSwapchainCreateInfoKHR", "SWAPCHAIN_CREATE_INFO", **usual | members)
        info.surface = self.surface
        if not (result := self.call("CreateSwapchainKHR", device, info, NULL, out)):
            self.chain = out[0]
            self.images = self.listed("GetSwapchainImagesKHR", "VkImage", device, self.chain)
        return result

    def acquire(self, timeout=10**7):
        """The result and the index."""
        info, index = struct("VkFenceCreateInfo", "FENCE_CREATE_INFO"), new("uint32_t*")
        fence = self.make("CreateFence", "VkFence", self.device, info, NULL)
        arguments = (self.device, self.chain, timeout, NULL, fence, index)
        return [self.call("AcquireNextImageKHR", *arguments), index[0]]

    def _clear(self, image):
        info = struct("VkCommandPoolCreateInfo", "COMMAND_POOL_CREATE_INFO")
        pool = self.make("CreateCommandPool", "VkCommandPool", self.device, info, NULL)
        info = struct("VkCommandBufferAllocateInfo", "COMMAND_BUFFER_ALLOCATE_INFO")
        info.commandPool, info.commandBufferCount = pool, 1
        commands = self.make("AllocateCommandBuffers", "VkCommandBuffer", self.device, info)
        begin = struct("VkCommandBufferBeginInfo", "COMMAND_BUFFER_BEGIN_INFO")
        self.call("BeginCommandBuffer", commands, begin)
        red = new("VkClearColorValue*", {"float32": [1, 0, 0, 1]})
        whole = new("VkImageSubresourceRange*", [1, 0, 1, 0, 1])
        self.call("CmdClearColorImage", commands, image, 1, red, 1, whole)
        self.call("EndCommandBuffer", commands)
        work = struct("VkSubmitInfo", "SUBMIT_INFO", commandBufferCount=1)
        work.pCommandBuffers = new("VkCommandBuffer*", commands)
        self.call("QueueSubmit", self.queue, 1, work, NULL)
        self.call("QueueWaitIdle", self.queue)

    def frame(self, clear=True):
        """Show red. The results of acquire and present, and the colour that the window then has."""
        acquired, index = self.acquire()
        if acquired < 0:
            return acquired
        if clear:
            self._clear(self.images[index])
        info = struct("VkPresentInfoKHR", "PRESENT_INFO", swapchainCount=1)
        info.pSwapchains = new("VkSwapchainKHR*", self.chain)
        info.pImageIndices = new("uint32_t*", index)
        presented = self.call("QueuePresentKHR", self.queue, info)
        pixel = self.x.core.GetImage(2, self.window, 0, 0, 1, 1, 0xFFFFFF).reply().data.buf()
        return [acquired, presented, pixel[2::-1].hex()]


if __name__ == "__main__":
    client = Client()
    names = globals() | {name: getattr(client, name) for name in dir(client)} | {"c": client}
    print(json.dumps(eval(sys.argv[1], names), default=plain))
