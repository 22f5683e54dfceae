/* Surface capabilities, the structs chained to them, and the device-group queries. */
#include "rig.h"

static void set_extents(VkSurfaceCapabilitiesKHR *capabilities, VkExtent2D extent)
{
    capabilities->currentExtent = capabilities->minImageExtent = extent;
    capabilities->maxImageExtent = extent;
}

static void distort(VkSurfaceCapabilitiesKHR *capabilities)
{
    struct object *surface = current.object;
    if (surface && find_fault("extent-stale")) {
        if (!surface->first_extent.width)
            surface->first_extent = capabilities->currentExtent;
        set_extents(capabilities, surface->first_extent);
    }
    EACH_FAULT(fault, "extent-off")
        set_extents(capabilities,
                    (VkExtent2D){capabilities->currentExtent.width + fault->values[0],
                                 capabilities->currentExtent.height + fault->values[1]});
    /* Pairs of a member's index and its value: every member is 32 bits wide. */
    EACH_FAULT(fault, "caps")
        for (int i = 0; i < fault->count; i += 2)
            ((uint32_t *)capabilities)[fault->values[i]] = fault->values[i + 1];
}

/* The values are an sType, then the 32-bit members that follow pNext. */
void fill_chained(void *chain)
{
    EACH_FAULT(fault, "chained") {
        VkBaseOutStructure *link = find_struct(chain, fault->values[0]);
        for (int i = 1; link && i < fault->count; i++)
            ((uint32_t *)(link + 1))[i - 1] = fault->values[i];
    }
}

static void answer_compatibility(VkSurfacePresentModeCompatibilityEXT *out, uint32_t room)
{
    VkPresentModeKHR modes[16] = {current.mode};
    uint32_t total = 1;
    EACH_FAULT(fault, "compatible-modes")
        for (total = 0; total < (uint32_t)fault->count && total < LENGTH(modes); total++) {
            modes[total] = fault->values[total];
            /* The mode that was asked about goes first, so that a short array holds it. */
            if (fault->values[total] == current.mode) {
                modes[total] = modes[0];
                modes[0] = current.mode;
            }
        }
    out->presentModeCount = out->pPresentModes && room < total ? room : total;
    uint32_t written = find_fault("overrun-compatible") ? total : out->presentModeCount;
    if (out->pPresentModes)
        memcpy(out->pPresentModes, modes, written * sizeof *modes);
}

static void answer_no_scaling(VkSurfaceCapabilities2KHR *out)
{
    VkSurfacePresentScalingCapabilitiesEXT *scaling =
        find_struct(out, VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT);
    if (scaling)
        *scaling = (VkSurfacePresentScalingCapabilitiesEXT){
            scaling->sType, scaling->pNext,
            .minScaledImageExtent = out->surfaceCapabilities.minImageExtent,
            .maxScaledImageExtent = out->surfaceCapabilities.maxImageExtent};
}

VkResult HOOK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                                         VkSurfaceCapabilitiesKHR *out)
{
    VkResult result = NEXT(vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(gpu, surface, out);
    if (result == VK_SUCCESS)
        distort(out);
    return result;
}

VkResult HOOK(vkGetPhysicalDeviceSurfaceCapabilities2KHR)(
    VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR *info,
    VkSurfaceCapabilities2KHR *out)
{
    if (find_fault("unfilled"))
        return HOOK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(gpu, info->surface,
                                                               &out->surfaceCapabilities);
    VkSurfacePresentModeCompatibilityEXT *compatibility =
        find_struct(out, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT);
    uint32_t room = compatibility ? compatibility->presentModeCount : 0;
    VkResult result = NEXT(vkGetPhysicalDeviceSurfaceCapabilities2KHR)(gpu, info, out);
    if (result != VK_SUCCESS)
        return result;
    distort(&out->surfaceCapabilities);
    if (find_fault("maintenance1")) {
        answer_no_scaling(out);
        if (compatibility)
            answer_compatibility(compatibility, room);
    }
    fill_chained(out);
    if (find_fault("clobber-chain")) {
        out->sType = 0;
        out->pNext = NULL;
    }
    return result;
}

VkResult HOOK(vkGetPhysicalDeviceSurfaceCapabilities2EXT)(VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                                          VkSurfaceCapabilities2EXT *out)
{
    struct fault *counters = find_fault("counters");
    out->supportedSurfaceCounters = counters ? counters->values[0] : 0;
    return HOOK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(
        gpu, surface, (VkSurfaceCapabilitiesKHR *)&out->minImageCount);
}

VkResult HOOK(vkGetPhysicalDevicePresentRectanglesKHR)(VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                                       uint32_t *count, VkRect2D *out)
{
    const VkRect2D overlapping[] = {{{0, 0}, {20, 20}}, {{10, 10}, {20, 20}}};
    if (find_fault("overlapping-rectangles"))
        return hand_out(overlapping, LENGTH(overlapping), sizeof *out, count, out);
    return NEXT(vkGetPhysicalDevicePresentRectanglesKHR)(gpu, surface, count, out);
}

VkResult HOOK(vkGetDeviceGroupPresentCapabilitiesKHR)(VkDevice device,
                                                      VkDeviceGroupPresentCapabilitiesKHR *out)
{
    VkResult result = NEXT(vkGetDeviceGroupPresentCapabilitiesKHR)(device, out);
    EACH_FAULT(fault, "group-modes")
        out->modes = fault->values[0];
    return result;
}

VkResult HOOK(vkGetDeviceGroupSurfacePresentModesKHR)(VkDevice device, VkSurfaceKHR surface,
                                                      VkDeviceGroupPresentModeFlagsKHR *modes)
{
    VkResult result = NEXT(vkGetDeviceGroupSurfacePresentModesKHR)(device, surface, modes);
    EACH_FAULT(fault, "surface-group-modes")
        *modes = fault->values[0];
    return result;
}
