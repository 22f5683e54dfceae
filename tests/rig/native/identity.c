/* What the driver says that it is: properties, features and extensions. */
#include "rig.h"

#define MAX_EXTENSIONS 512

/* A text that fills its field is left without a terminator, as a careless driver would. */
static void set_text(const char *word, void *field, size_t size)
{
    struct fault *fault = find_fault(word);
    if (fault) {
        memset(field, 0, size);
        memcpy(field, fault->text, (size_t)fault->text_size < size ? fault->text_size : size);
    }
}

#define SET_TEXT(word, field) set_text(word, field, sizeof field)
#define SET_NUMBER(word, field) EACH_FAULT(fault, word) field = fault->values[0]
#define SET_DRIVER(properties) \
    do { \
        SET_NUMBER("driver-id", properties->driverID); \
        SET_TEXT("driver-name", properties->driverName); \
        SET_TEXT("driver-info", properties->driverInfo); \
    } while (0)

static void disguise(VkPhysicalDeviceProperties *properties)
{
    SET_TEXT("name", properties->deviceName);
    SET_NUMBER("type", properties->deviceType);
    SET_NUMBER("vendor-id", properties->vendorID);
    SET_NUMBER("device-id", properties->deviceID);
    SET_NUMBER("driver-version", properties->driverVersion);
    SET_NUMBER("api-version", properties->apiVersion);
}

void HOOK(vkGetPhysicalDeviceProperties)(VkPhysicalDevice gpu, VkPhysicalDeviceProperties *out)
{
    NEXT(vkGetPhysicalDeviceProperties)(gpu, out);
    disguise(out);
}

void HOOK(vkGetPhysicalDeviceProperties2)(VkPhysicalDevice gpu, VkPhysicalDeviceProperties2 *out)
{
    NEXT(vkGetPhysicalDeviceProperties2)(gpu, out);
    disguise(&out->properties);
    VkPhysicalDeviceIDProperties *ids =
        find_struct(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES);
    VkPhysicalDeviceVulkan11Properties *core11 =
        find_struct(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES);
    VkPhysicalDeviceDriverProperties *driver =
        find_struct(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES);
    VkPhysicalDeviceVulkan12Properties *core12 =
        find_struct(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES);
    if (ids)
        SET_TEXT("uuid", ids->deviceUUID);
    if (core11)
        SET_TEXT("uuid", core11->deviceUUID);
    if (driver)
        SET_DRIVER(driver);
    if (core12)
        SET_DRIVER(core12);
}

void HOOK(vkGetPhysicalDeviceFeatures2)(VkPhysicalDevice gpu, VkPhysicalDeviceFeatures2 *out)
{
    NEXT(vkGetPhysicalDeviceFeatures2)(gpu, out);
    fill_chained(out);
}

/* Without a device, the instance's. */
static uint32_t real_extensions(VkPhysicalDevice gpu, VkExtensionProperties *list)
{
    uint32_t total = MAX_EXTENSIONS - fault_count;
    if (gpu)
        NEXT(vkEnumerateDeviceExtensionProperties)(gpu, NULL, &total, list);
    else
        NEXT(vkEnumerateInstanceExtensionProperties)(NULL, &total, list);
    return total;
}

static uint32_t index_of(const char *name, const VkExtensionProperties *list, uint32_t total)
{
    uint32_t index = 0;
    while (index < total && strcmp(list[index].extensionName, name))
        index++;
    return index;
}

static VkResult list_extensions(VkPhysicalDevice gpu, uint32_t *count, VkExtensionProperties *out)
{
    VkExtensionProperties *list = calloc(MAX_EXTENSIONS, sizeof *list);
    uint32_t total = real_extensions(gpu, list);
    EACH_FAULT(fault, gpu ? "add-device-extension" : "add-instance-extension")
        if (index_of(fault->text, list, total) == total) {
            snprintf(list[total].extensionName, VK_MAX_EXTENSION_NAME_SIZE, "%s", fault->text);
            list[total++].specVersion = 1;
        }
    EACH_FAULT(fault, "hide-extension") {
        uint32_t index = index_of(fault->text, list, total);
        if (index < total)
            list[index] = list[--total];
    }
    VkResult result = hand_out(list, total, sizeof *list, count, out);
    free(list);
    return result;
}

VkResult HOOK(vkEnumerateInstanceExtensionProperties)(const char *layer, uint32_t *count,
                                                      VkExtensionProperties *out)
{
    return list_extensions(NULL, count, out);
}

VkResult HOOK(vkEnumerateDeviceExtensionProperties)(VkPhysicalDevice gpu, const char *layer,
                                                    uint32_t *count, VkExtensionProperties *out)
{
    return list_extensions(gpu, count, out);
}

/* Drops the added extensions, which lavapipe would refuse. */
void keep_real_extensions(VkPhysicalDevice gpu, uint32_t *count, const char *const **names)
{
    static _Thread_local const char *kept[MAX_EXTENSIONS];
    VkExtensionProperties *list = calloc(MAX_EXTENSIONS, sizeof *list);
    uint32_t total = real_extensions(gpu, list), kept_count = 0;
    for (uint32_t i = 0; i < *count; i++)
        if (index_of((*names)[i], list, total) < total)
            kept[kept_count++] = (*names)[i];
    free(list);
    *count = kept_count;
    *names = kept;
}

VkResult HOOK(vkCreateInstance)(const VkInstanceCreateInfo *given,
                                const VkAllocationCallbacks *allocator, VkInstance *instance)
{
    VkInstanceCreateInfo info = *given;
    keep_real_extensions(NULL, &info.enabledExtensionCount, &info.ppEnabledExtensionNames);
    return NEXT(vkCreateInstance)(&info, allocator, instance);
}
