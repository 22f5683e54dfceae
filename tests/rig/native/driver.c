/* The faulty driver's face to the loader. Handles are lavapipe's own; only calls are wrapped. */
#include "rig.h"
#include <dlfcn.h>

static PFN_vkGetInstanceProcAddr real_instance_lookup, real_physical_device_lookup;
static PFN_vkGetDeviceProcAddr real_device_lookup;
static PFN_vkVoidFunction real_calls[CALL_COUNT];

PFN_vkVoidFunction next_in_line(enum call call, void *dispatchable)
{
    if (!real_calls[call])
        give_up("lavapipe does not offer", call_names[call]);
    return real_calls[call];
}

static PFN_vkVoidFunction wrap(const char *name, PFN_vkVoidFunction real)
{
    int call = find_call(name);
    if (call == CALL_vkGetPhysicalDeviceSurfaceCapabilities2EXT)
        for (int i = 0; i < fault_count; i++)
            if (!strcmp(faults[i].word, "counters"))
                return gate_of(call);
    if (call < 0 || !real)
        return real;
    real_calls[call] = real;
    return gate_of(call);
}

static PFN_vkVoidFunction look_up_device_call(VkDevice device, const char *name)
{
    if (!strcmp(name, "vkGetDeviceProcAddr"))
        return (PFN_vkVoidFunction)look_up_device_call;
    return wrap(name, real_device_lookup(device, name));
}

EXPORT VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version)
{
    char *path = realpath(own_file("lavapipe"), NULL);
    /* By its true path, or it would not find the libraries beside it. */
    void *library = path ? dlopen(path, RTLD_LAZY) : NULL;
    if (!library)
        give_up("can't load lavapipe", path ? dlerror() : own_file("lavapipe"));
    free(path);
    real_instance_lookup = dlsym(library, "vk_icdGetInstanceProcAddr");
    real_physical_device_lookup = dlsym(library, "vk_icdGetPhysicalDeviceProcAddr");
    VkResult (*negotiate)(uint32_t *) = dlsym(library, "vk_icdNegotiateLoaderICDInterfaceVersion");
    /* From version 7 the loader may look up the exported functions, and would get lavapipe's. */
    if (*version > 5)
        *version = 5;
    return negotiate(version);
}

EXPORT PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name)
{
    PFN_vkVoidFunction real = real_instance_lookup(instance, name);
    if (real && !strcmp(name, "vkGetDeviceProcAddr")) {
        real_device_lookup = (PFN_vkGetDeviceProcAddr)real;
        return (PFN_vkVoidFunction)look_up_device_call;
    }
    if (!strcmp(name, "vkCreateInstance")) {
        const char *needed = "vkEnumerateInstanceExtensionProperties";
        wrap(needed, real_instance_lookup(NULL, needed));
    }
    return wrap(name, real);
}

EXPORT PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name)
{
    return wrap(name, real_physical_device_lookup(instance, name));
}
