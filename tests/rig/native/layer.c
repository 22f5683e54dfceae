/* The faulty layer's face to the loader. It has the generic faults and no others. */
#include "rig.h"
#include <vulkan/vk_layer.h>

/* An instance or a device, found by the dispatch table that it shares with its children. */
static struct owner {
    void *table, *handle;
    PFN_vkVoidFunction (*look_up)(void *handle, const char *name);
    struct owner *older;
    PFN_vkVoidFunction next[CALL_COUNT];
} *newest;

static void adopt(void *handle, void *look_up)
{
    struct owner *owner = malloc(sizeof *owner);
    *owner = (struct owner){*(void **)handle, handle, look_up, newest};
    /* Now, since the loader later answers with the top of the chain, which may be this layer. */
    for (int call = 0; call < CALL_COUNT; call++) {
        char alias[96];
        snprintf(alias, sizeof alias, "%sKHR", call_names[call]);
        PFN_vkVoidFunction next = owner->look_up(handle, call_names[call]);
        owner->next[call] = next ? next : owner->look_up(handle, alias);
    }
    newest = owner;
}

static struct owner *owner_of(void *dispatchable)
{
    for (struct owner *owner = newest; owner; owner = owner->older)
        if (owner->table == *(void **)dispatchable)
            return owner;
    give_up("unknown handle", current.call);
}

PFN_vkVoidFunction next_in_line(enum call call, void *dispatchable)
{
    return owner_of(dispatchable)->next[call];
}

VkResult HOOK(vkCreateInstance)(const VkInstanceCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkInstance *instance)
{
    VkStructureType type = VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO;
    VkLayerInstanceCreateInfo *link = find_struct(info, type);
    while (link->function != VK_LAYER_LINK_INFO)
        link = find_struct(link->pNext, type);
    PFN_vkGetInstanceProcAddr look_up = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    VkResult result =
        ((PFN_vkCreateInstance)look_up(NULL, "vkCreateInstance"))(info, allocator, instance);
    if (result == VK_SUCCESS)
        adopt(*instance, look_up);
    return result;
}

VkResult HOOK(vkCreateDevice)(VkPhysicalDevice gpu, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkDevice *device)
{
    VkStructureType type = VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO;
    VkLayerDeviceCreateInfo *link = find_struct(info, type);
    while (link->function != VK_LAYER_LINK_INFO)
        link = find_struct(link->pNext, type);
    VkLayerDeviceLink next = *link->u.pLayerInfo;
    link->u.pLayerInfo = next.pNext;
    PFN_vkCreateDevice create = (PFN_vkCreateDevice)next_in_line(CALL_vkCreateDevice, gpu);
    VkResult result = create(gpu, info, allocator, device);
    if (result == VK_SUCCESS)
        adopt(*device, next.pfnNextGetDeviceProcAddr);
    return result;
}

static PFN_vkVoidFunction look_up_call(void *handle, const char *name)
{
    int call = find_call(name);
    if (!strcmp(name, "vkGetInstanceProcAddr") || !strcmp(name, "vkGetDeviceProcAddr"))
        return (PFN_vkVoidFunction)look_up_call;
    if (call == CALL_vkCreateInstance || call == CALL_vkCreateDevice)
        return gate_of(call);
    if (!handle)
        return NULL;
    PFN_vkVoidFunction next = owner_of(handle)->look_up(handle, name);
    /* The calls before vkCreateInstance have no handle to find the next layer by. */
    return next && call > CALL_vkCreateInstance ? gate_of(call) : next;
}

EXPORT VkResult vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *interface)
{
    interface->loaderLayerInterfaceVersion = 2;
    interface->pfnGetInstanceProcAddr = (PFN_vkGetInstanceProcAddr)look_up_call;
    interface->pfnGetDeviceProcAddr = (PFN_vkGetDeviceProcAddr)look_up_call;
    interface->pfnGetPhysicalDeviceProcAddr = NULL;
    return VK_SUCCESS;
}
