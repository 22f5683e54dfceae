/* Devices, and made-up queue families that all lead to lavapipe's one queue. */
#include "rig.h"
#include <stddef.h>
#include <vulkan/vk_icd.h>

/* Beside a family's VkQueueFlags in the "queues" fault. */
#define PRESENTS 0x40000000
#define MAX_FAMILIES 16

/* Each family has a handle of its own, so that presenting on the wrong one shows. */
struct queue {
    VK_LOADER_DATA loader_data;
    VkQueue real;
    bool presents;
};

static struct device {
    VkDevice handle;
    VkPhysicalDevice gpu;
    struct queue queues[MAX_FAMILIES];
} devices[64];

static struct device *find_device(VkDevice handle)
{
    for (size_t i = 0; i < LENGTH(devices); i++)
        if (devices[i].handle == handle)
            return &devices[i];
    give_up(handle ? "unknown device" : "too many live devices", current.call);
}

VkPhysicalDevice gpu_of(VkDevice device)
{
    return find_device(device)->gpu;
}

VkQueue real_queue(VkQueue queue)
{
    return find_fault("queues") ? ((struct queue *)queue)->real : queue;
}

bool queue_presents(VkQueue queue)
{
    return !find_fault("queues") || ((struct queue *)queue)->presents;
}

static bool family_presents(uint32_t family)
{
    struct fault *families = find_fault("queues");
    return !families || (family < (uint32_t)families->count && families->values[family] & PRESENTS);
}

static uint32_t list_families(VkPhysicalDevice gpu, VkQueueFamilyProperties *list)
{
    uint32_t total = 1;
    NEXT(vkGetPhysicalDeviceQueueFamilyProperties)(gpu, &total, list);
    EACH_FAULT(fault, "queues")
        for (total = 0; total < (uint32_t)fault->count && total < MAX_FAMILIES; total++) {
            list[total] = list[0];
            list[total].queueFlags = fault->values[total] & ~PRESENTS;
        }
    return total;
}

void HOOK(vkGetPhysicalDeviceQueueFamilyProperties)(VkPhysicalDevice gpu, uint32_t *count,
                                                    VkQueueFamilyProperties *out)
{
    VkQueueFamilyProperties list[MAX_FAMILIES];
    hand_out(list, list_families(gpu, list), sizeof *list, count, out);
}

void HOOK(vkGetPhysicalDeviceQueueFamilyProperties2)(VkPhysicalDevice gpu, uint32_t *count,
                                                     VkQueueFamilyProperties2 *out)
{
    VkQueueFamilyProperties list[MAX_FAMILIES];
    hand_out_inside(list, list_families(gpu, list), sizeof *list, count, out, sizeof *out,
                    offsetof(VkQueueFamilyProperties2, queueFamilyProperties));
}

static VkBool32 support(const char *word, uint32_t family, VkBool32 real)
{
    struct fault *fault = find_fault(word);
    return fault ? fault->values[0] : real && family_presents(family);
}

static VkBool32 platform_support(enum call call, VkPhysicalDevice gpu, uint32_t family,
                                 void *display, uintptr_t visual)
{
    VkBool32 (*ask)(VkPhysicalDevice, uint32_t, void *, uintptr_t) = (void *)next_in_line(call, gpu);
    return support("platform-support", family, ask(gpu, 0, display, visual));
}

#define PLATFORM_SUPPORT(name) \
    VkBool32 HOOK(name)(VkPhysicalDevice gpu, uint32_t family, void *display, uintptr_t visual) \
    { \
        return platform_support(CALL_##name, gpu, family, display, visual); \
    }
PLATFORM_SUPPORT(vkGetPhysicalDeviceXlibPresentationSupportKHR)
PLATFORM_SUPPORT(vkGetPhysicalDeviceXcbPresentationSupportKHR)
PLATFORM_SUPPORT(vkGetPhysicalDeviceWaylandPresentationSupportKHR)

VkResult HOOK(vkGetPhysicalDeviceSurfaceSupportKHR)(VkPhysicalDevice gpu, uint32_t family,
                                                    VkSurfaceKHR surface, VkBool32 *supported)
{
    VkResult result = NEXT(vkGetPhysicalDeviceSurfaceSupportKHR)(gpu, 0, surface, supported);
    *supported = support("surface-support", family, *supported);
    return result;
}

VkResult HOOK(vkCreateDevice)(VkPhysicalDevice gpu, const VkDeviceCreateInfo *given,
                              const VkAllocationCallbacks *allocator, VkDevice *handle)
{
    VkDeviceCreateInfo info = *given;
    VkDeviceQueueCreateInfo queue = given->pQueueCreateInfos[0];
    queue.queueFamilyIndex = 0;
    info.queueCreateInfoCount = 1;
    info.pQueueCreateInfos = &queue;
    keep_real_extensions(gpu, &info.enabledExtensionCount, &info.ppEnabledExtensionNames);
    VkResult result = NEXT(vkCreateDevice)(gpu, &info, allocator, handle);
    if (result == VK_SUCCESS)
        *find_device(NULL) = (struct device){.handle = *handle, .gpu = gpu};
    return result;
}

void HOOK(vkDestroyDevice)(VkDevice handle, const VkAllocationCallbacks *allocator)
{
    find_device(handle)->handle = NULL;
    NEXT(vkDestroyDevice)(handle, allocator);
}

void HOOK(vkGetDeviceQueue)(VkDevice device, uint32_t family, uint32_t index, VkQueue *out)
{
    NEXT(vkGetDeviceQueue)(device, 0, 0, out);
    if (find_fault("queues")) {
        struct queue *queue = &find_device(device)->queues[family];
        if (!queue->real)
            *queue = (struct queue){{ICD_LOADER_MAGIC}, *out, family_presents(family)};
        *out = (VkQueue)queue;
    }
}

void HOOK(vkGetDeviceQueue2)(VkDevice device, const VkDeviceQueueInfo2 *info, VkQueue *out)
{
    HOOK(vkGetDeviceQueue)(device, info->queueFamilyIndex, info->queueIndex, out);
}

VkResult HOOK(vkCreateCommandPool)(VkDevice device, const VkCommandPoolCreateInfo *given,
                                   const VkAllocationCallbacks *allocator, VkCommandPool *pool)
{
    VkCommandPoolCreateInfo info = *given;
    info.queueFamilyIndex = 0;
    return NEXT(vkCreateCommandPool)(device, &info, allocator, pool);
}

VkResult HOOK(vkQueueSubmit)(VkQueue queue, uint32_t count, const VkSubmitInfo *work, VkFence fence)
{
    return NEXT(vkQueueSubmit)(real_queue(queue), count, work, fence);
}

VkResult HOOK(vkQueueSubmit2)(VkQueue queue, uint32_t count, const VkSubmitInfo2 *work,
                              VkFence fence)
{
    return NEXT(vkQueueSubmit2)(real_queue(queue), count, work, fence);
}

VkResult HOOK(vkQueueWaitIdle)(VkQueue queue)
{
    return NEXT(vkQueueWaitIdle)(real_queue(queue));
}
