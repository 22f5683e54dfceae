/* The format and present mode lists, and the ways to hand out any array wrongly. */
#include "rig.h"
#include <stddef.h>

#define MAX_WORDS 4096

/* Entries of `width` words: two for a format with its colour space, one for a mode. */
struct list {
    uint32_t width, total, words[MAX_WORDS];
};

VkResult hand_out_inside(const void *items, uint32_t total, size_t size, uint32_t *count,
                         void *array, size_t stride, size_t offset)
{
    if (!array) {
        *count = total;
        return VK_SUCCESS;
    }
    bool is_short = *count < total;
    uint32_t fits = is_short ? *count : total;
    uint32_t written = fits + (is_short && find_fault("overrun"));
    for (uint32_t i = 0; i < written; i++)
        memcpy((char *)array + i * stride + offset, (const char *)items + i * size, size);
    if (!find_fault("count-kept"))
        *count = fits;
    return is_short && !find_fault("never-incomplete") ? VK_INCOMPLETE : VK_SUCCESS;
}

VkResult hand_out(const void *items, uint32_t total, size_t size, uint32_t *count, void *array)
{
    return hand_out_inside(items, total, size, count, array, size, 0);
}

static VkResult real_formats(VkPhysicalDevice gpu, VkSurfaceKHR surface, struct list *list)
{
    *list = (struct list){.width = 2, .total = MAX_WORDS / 2};
    return NEXT(vkGetPhysicalDeviceSurfaceFormatsKHR)(gpu, surface, &list->total,
                                                      (VkSurfaceFormatKHR *)list->words);
}

static VkResult real_modes(VkPhysicalDevice gpu, VkSurfaceKHR surface, struct list *list)
{
    *list = (struct list){.width = 1, .total = MAX_WORDS};
    return NEXT(vkGetPhysicalDeviceSurfacePresentModesKHR)(gpu, surface, &list->total,
                                                           (VkPresentModeKHR *)list->words);
}

static bool holds(const struct list *list, uint32_t value)
{
    for (uint32_t i = 0; i < list->total; i++)
        if (list->words[i * list->width] == value)
            return true;
    return false;
}

bool really_lists_format(VkPhysicalDevice gpu, VkSurfaceKHR surface, VkFormat format)
{
    struct list list;
    return real_formats(gpu, surface, &list) == VK_SUCCESS && holds(&list, format);
}

bool really_lists_mode(VkPhysicalDevice gpu, VkSurfaceKHR surface, VkPresentModeKHR mode)
{
    struct list list;
    return real_modes(gpu, surface, &list) == VK_SUCCESS && holds(&list, mode);
}

static void append(struct list *list, const struct fault *fault)
{
    if (list->total * list->width + fault->count > MAX_WORDS)
        give_up("list too long", fault->word);
    for (int i = 0; i < fault->count; i++)
        list->words[list->total * list->width + i] = fault->values[i];
    list->total += fault->count / list->width;
}

static void edit(struct list *list, bool filling)
{
    bool formats = list->width == 2;
    /* Asking for the count belongs to the query that follows, so both see the same list. */
    current.uncounted = !filling;
    EACH_FAULT(fault, formats ? "formats" : "modes") {
        list->total = 0;
        append(list, fault);
    }
    EACH_FAULT(fault, formats ? "add-formats" : "add-modes")
        append(list, fault);
    EACH_FAULT(fault, formats ? "unstable-formats" : "unstable-modes")
        if (list->total && (fault->seen + current.uncounted) % 2 == 0)
            memmove(list->words, list->words + list->width, --list->total * list->width * 4);
}

static VkResult list_formats(VkPhysicalDevice gpu, VkSurfaceKHR surface, uint32_t *count,
                             void *out, size_t stride, size_t offset)
{
    struct list list;
    VkResult result = real_formats(gpu, surface, &list);
    if (result != VK_SUCCESS)
        return result;
    edit(&list, out);
    return hand_out_inside(list.words, list.total, sizeof(VkSurfaceFormatKHR), count, out, stride,
                           offset);
}

VkResult HOOK(vkGetPhysicalDeviceSurfaceFormatsKHR)(VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                                    uint32_t *count, VkSurfaceFormatKHR *out)
{
    return list_formats(gpu, surface, count, out, sizeof *out, 0);
}

VkResult HOOK(vkGetPhysicalDeviceSurfaceFormats2KHR)(VkPhysicalDevice gpu,
                                                     const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                                     uint32_t *count, VkSurfaceFormat2KHR *out)
{
    return list_formats(gpu, info->surface, count, out, sizeof *out,
                        offsetof(VkSurfaceFormat2KHR, surfaceFormat));
}

VkResult HOOK(vkGetPhysicalDeviceSurfacePresentModesKHR)(VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                                         uint32_t *count, VkPresentModeKHR *out)
{
    struct list list;
    VkResult result = real_modes(gpu, surface, &list);
    if (result != VK_SUCCESS)
        return result;
    edit(&list, out);
    return hand_out(list.words, list.total, sizeof *out, count, out);
}
