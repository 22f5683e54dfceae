"""Faults that stand for other faults. `{0}` is the first argument."""

FORMATS = "vkGetPhysicalDeviceSurfaceFormatsKHR"
FORMATS2 = "vkGetPhysicalDeviceSurfaceFormats2KHR"
MODES = "vkGetPhysicalDeviceSurfacePresentModesKHR"
IMAGES = "vkGetSwapchainImagesKHR"
CAPABILITIES2 = "vkGetPhysicalDeviceSurfaceCapabilities2KHR"
SPECIAL = "4294967295x4294967295"
SHARED_MODES = ("SHARED_DEMAND_REFRESH", "SHARED_CONTINUOUS_REFRESH")

# The structs that are newer than Debian 12's header go by their sType's number.
SHORTHANDS = {
    "no-devices": ["count vkEnumeratePhysicalDevices 0", "count vkEnumeratePhysicalDeviceGroups 0"],
    "support": ["platform-support {0}", "surface-support {0}"],
    "extent": ["caps currentExtent {0}", "caps minImageExtent {0}", "caps maxImageExtent {0}"],
    "extent-flat": [f"caps {name}Extent.height 0" for name in ("current", "minImage", "maxImage")],
    "extent-loose": ["caps minImageExtent 1x1", "caps maxImageExtent 16384x16384"],
    "extent-special": [f"caps currentExtent {SPECIAL}", "extent-loose"],
    "color-attachment-only": ["caps supportedUsageFlags COLOR_ATTACHMENT"],
    "one-image": ["caps minImageCount 1", "caps maxImageCount 1"],
    "no-opaque": ["caps supportedCompositeAlpha INHERIT|PRE_MULTIPLIED"],
    "hdr": [
        "add-instance-extension VK_EXT_swapchain_colorspace",
        "add-formats A2B10G10R10_UNORM_PACK32:HDR10_ST2084",
        "add-formats R16G16B16A16_SFLOAT:EXTENDED_SRGB_LINEAR",
    ],
    "fifo-latest-ready": [
        "add-device-extension VK_KHR_present_mode_fifo_latest_ready",
        "chained 1000361000 {0}",
        "add-modes 1000361000",
    ],
    "endless-out-of-date": ["return vkAcquireNextImageKHR OUT_OF_DATE"],
    "endless-suboptimal": [
        "return vkAcquireNextImageKHR SUBOPTIMAL",
        "return vkQueuePresentKHR SUBOPTIMAL",
    ],
    "protected": ["chained SURFACE_PROTECTED_CAPABILITIES {0}"],
    "scaling": [
        "maintenance1",
        "add-device-extension VK_EXT_swapchain_maintenance1",
        "chained PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES 1",
        "scaling-answer {0} 1x1 16384x16384",
    ],
    "present-id2": [
        "add-device-extension VK_KHR_present_id2",
        "chained 1000479002 1",
        "chained 1000479000 {0}",
    ],
    "present-wait2": [
        "add-device-extension VK_KHR_present_wait2",
        "chained 1000480001 1",
        "chained 1000480000 {0}",
    ],
    "present-timing": [
        "add-device-extension VK_EXT_present_timing",
        "chained 1000208000 1 1 1",
        "chained 1000208008 {0} {1} {2} {3}",
    ],
    "shared-present": [
        "add-device-extension VK_KHR_shared_presentable_image",
        f"add-modes {' '.join(SHARED_MODES)}",
        "chained SHARED_PRESENT_SURFACE_CAPABILITIES VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT",
        *(f"one-image mode={mode}" for mode in SHARED_MODES),
    ],
}

# What a fault of the driver's own needs beside it.
COMPANIONS = {
    "maintenance1": ["add-instance-extension VK_EXT_surface_maintenance1"],
    "compatible-modes": ["maintenance1"],
    "counters": [
        "add-instance-extension VK_KHR_display",
        "add-instance-extension VK_EXT_display_surface_counter",
    ],
}

# `break RULE`: one way to break each rule, and as few others as can be.
BREAK = {
    "extent-matches-window": ["extent-off 3 2"],
    "extent-limits-match-window": ["extent-loose"],
    "extent-zero-pair": ["extent-flat"],
    "extent-range": ["caps maxImageExtent.width 0"],
    "extent-follows-resize": ["extent-stale"],
    "extent-special-value": ["caps currentExtent 1280x720"],
    "min-image-count": ["caps minImageCount 0"],
    "max-image-count": ["caps minImageCount 3", "caps maxImageCount 2"],
    "array-layers": ["caps maxImageArrayLayers 0"],
    "color-attachment-usage": ["caps supportedUsageFlags TRANSFER_SRC|TRANSFER_DST"],
    "composite-alpha": ["caps supportedCompositeAlpha 0"],
    "transforms": [
        "caps supportedTransforms IDENTITY|ROTATE_90",
        "caps currentTransform IDENTITY|ROTATE_90",
    ],
    "current-transform-supported": ["caps currentTransform ROTATE_90"],
    "formats-present": ["formats"],
    "format-defined": ["add-formats UNDEFINED"],
    "srgb-twin": ["formats B8G8R8A8_UNORM"],
    "formats-unique": ["add-formats B8G8R8A8_UNORM"],
    "format-usable": ["add-formats BC4_UNORM_BLOCK"],
    "fifo-required": ["modes IMMEDIATE MAILBOX"],
    "wayland-mailbox": ["modes FIFO"],
    "incomplete-result": [
        f"never-incomplete {call}" for call in (FORMATS, FORMATS2, MODES, IMAGES)
    ],
    "count-written-back": [f"count-kept {call}" for call in (FORMATS, FORMATS2, MODES)],
    "answers-stable": ["unstable-modes"],
    "capabilities2-agree": [f"caps maxImageArrayLayers 2 call={CAPABILITIES2}"],
    "formats2-agree": [f"add-formats A2R10G10B10_UNORM_PACK32 call={FORMATS2}"],
    "surface-counters": ["counters 1"],
    "chain-intact": ["clobber-chain"],
    "bool-values": ["protected 2"],
    "enum-defined": ["add-formats 1000999000 B8G8R8A8_UNORM:1000999001", "add-modes 1000999002"],
    "query-succeeds": [f"return {MODES} INITIALIZATION_FAILED"],
    "support-agrees": ["platform-support 0"],
    "compatible-modes": ["compatible-modes MAILBOX mode=FIFO"],
    "compatible-modes-listed": ["compatible-modes FIFO FIFO mode=FIFO"],
    "scaling-extent-range": ["scaling STRETCH", "scaling-answer STRETCH 16000x16000 16384x16384"],
    "scaling-consistent": [
        "scaling STRETCH",
        "compatible-modes FIFO MAILBOX mode=FIFO",
        "compatible-modes FIFO MAILBOX mode=MAILBOX",
        "scaling-answer ONE_TO_ONE 1x1 16384x16384 mode=MAILBOX",
    ],
    "present-rects-disjoint": ["overlapping-rectangles"],
    "destroy-null": ["crash vkDestroySwapchainKHR handle=null"],
    "swapchain-creates": ["return vkCreateSwapchainKHR INITIALIZATION_FAILED"],
    "swapchain-image-count": ["fewer-images"],
    "acquire-index": ["acquire-held"],
    "acquire-progress": ["acquire-stalls 1"],
    "acquire-timeout-code": ["never-timeout"],
    "present-succeeds": ["return vkQueuePresentKHR OUT_OF_DATE"],
    "resize-reported": ["never-suboptimal"],
    "window-in-use": [],  # lavapipe needs no help
    "swapchain-replace": ["refuse-replacement"],
    "content-preserved": ["lose-content"],
    "device-group-modes": ["group-modes REMOTE"],
}

# `keep RULE`: the rules that lavapipe 22 breaks by itself.
KEEP = {"window-in-use": ["one-swapchain"], "acquire-timeout-code": ["timeout-codes"]}
