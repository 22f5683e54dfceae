/* Swapchains: making what the edited lists promise work, and acquiring and presenting wrongly. */
#include "rig.h"

#define MAX_IMAGES 64

static struct swapchain {
    VkSwapchainKHR handle;
    VkDevice device;
    VkSurfaceKHR surface;
    uint64_t window;
    VkFormat format, real_format;
    bool retired, scaled;
    uint32_t image_count;
    VkImage images[MAX_IMAGES];
    /* One bit an image. A withheld one was presented to us, but lavapipe still thinks it held. */
    uint64_t held, presented, withheld;
} swapchains[64];

#define EACH_SWAPCHAIN(each) \
    for (struct swapchain *each = swapchains; each < swapchains + LENGTH(swapchains); each++)

static struct swapchain *find_swapchain(VkSwapchainKHR handle)
{
    EACH_SWAPCHAIN(swapchain)
        if (swapchain->handle == handle)
            return swapchain;
    give_up(handle ? "unknown swapchain" : "too many live swapchains", current.call);
}

static bool in_use(VkSurfaceKHR surface, uint64_t window)
{
    EACH_SWAPCHAIN(other)
        if (other->handle && !other->retired &&
            (other->surface == surface || (window && other->window == window)))
            return true;
    return false;
}

static VkFormat stand_in_for(VkFormat format)
{
    bool srgb = format == VK_FORMAT_R8G8B8A8_SRGB || format == VK_FORMAT_A8B8G8R8_SRGB_PACK32 ||
                format == VK_FORMAT_R8G8B8_SRGB || format == VK_FORMAT_B8G8R8_SRGB;
    return srgb ? VK_FORMAT_B8G8R8A8_SRGB : VK_FORMAT_B8G8R8A8_UNORM;
}

static void make_acceptable(VkPhysicalDevice gpu, VkSwapchainCreateInfoKHR *info)
{
    if (!really_lists_format(gpu, info->surface, info->imageFormat))
        info->imageFormat = stand_in_for(info->imageFormat);
    if (!really_lists_mode(gpu, info->surface, info->presentMode))
        info->presentMode = VK_PRESENT_MODE_FIFO_KHR;
    info->imageColorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
    info->imageSharingMode = VK_SHARING_MODE_EXCLUSIVE;
    info->queueFamilyIndexCount = 0;
}

VkResult HOOK(vkCreateSwapchainKHR)(VkDevice device, const VkSwapchainCreateInfoKHR *given,
                                    const VkAllocationCallbacks *allocator, VkSwapchainKHR *handle)
{
    uint64_t window = current.object ? current.object->window : 0;
    if (given->oldSwapchain) {
        find_swapchain(given->oldSwapchain)->retired = true;
        if (find_fault("refuse-replacement"))
            return VK_ERROR_INITIALIZATION_FAILED;
    }
    if (find_fault("one-swapchain") && in_use(given->surface, window))
        return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
    VkSwapchainCreateInfoKHR info = *given;
    make_acceptable(gpu_of(device), &info);
    if (find_fault("fewer-images") && info.minImageCount > 1)
        info.minImageCount--;
    VkResult result = NEXT(vkCreateSwapchainKHR)(device, &info, allocator, handle);
    if (result != VK_SUCCESS)
        return result;
    VkSwapchainPresentScalingCreateInfoEXT *scaling =
        find_struct(given, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT);
    struct swapchain *swapchain = find_swapchain(VK_NULL_HANDLE);
    *swapchain = (struct swapchain){
        *handle, device, info.surface, window, given->imageFormat, info.imageFormat,
        .scaled = scaling && scaling->scalingBehavior, .image_count = MAX_IMAGES};
    NEXT(vkGetSwapchainImagesKHR)(device, *handle, &swapchain->image_count, swapchain->images);
    return result;
}

void HOOK(vkDestroySwapchainKHR)(VkDevice device, VkSwapchainKHR handle,
                                 const VkAllocationCallbacks *allocator)
{
    if (handle)
        *find_swapchain(handle) = (struct swapchain){0};
    NEXT(vkDestroySwapchainKHR)(device, handle, allocator);
}

VkResult HOOK(vkGetSwapchainImagesKHR)(VkDevice device, VkSwapchainKHR handle, uint32_t *count,
                                       VkImage *out)
{
    struct swapchain *swapchain = find_swapchain(handle);
    return hand_out(swapchain->images, swapchain->image_count, sizeof *out, count, out);
}

VkResult HOOK(vkCreateImageView)(VkDevice device, const VkImageViewCreateInfo *given,
                                 const VkAllocationCallbacks *allocator, VkImageView *view)
{
    VkImageViewCreateInfo info = *given;
    EACH_SWAPCHAIN(swapchain)
        for (uint32_t i = 0; i < swapchain->image_count; i++)
            if (swapchain->images[i] == info.image && swapchain->format == info.format)
                info.format = swapchain->real_format;
    return NEXT(vkCreateImageView)(device, &info, allocator, view);
}

static VkResult submit(VkDevice device, VkSubmitInfo work, VkFence fence)
{
    VkQueue queue;
    work.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO;
    NEXT(vkGetDeviceQueue)(device, 0, 0, &queue);
    return NEXT(vkQueueSubmit)(queue, 1, &work, fence);
}

/* lavapipe minds neither image layouts nor usage. */
static void overwrite(VkDevice device, VkImage image)
{
    VkCommandPool pool;
    VkCommandBuffer commands;
    NEXT(vkCreateCommandPool)(
        device, &(VkCommandPoolCreateInfo){VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}, NULL, &pool);
    NEXT(vkAllocateCommandBuffers)(
        device, &(VkCommandBufferAllocateInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                               .commandPool = pool, .commandBufferCount = 1},
        &commands);
    NEXT(vkBeginCommandBuffer)(
        commands, &(VkCommandBufferBeginInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO});
    NEXT(vkCmdClearColorImage)(commands, image, VK_IMAGE_LAYOUT_GENERAL,
                               &(VkClearColorValue){.float32 = {1, 0, 1, 1}}, 1,
                               &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
    NEXT(vkEndCommandBuffer)(commands);
    submit(device, (VkSubmitInfo){.commandBufferCount = 1, .pCommandBuffers = &commands}, NULL);
    NEXT(vkDeviceWaitIdle)(device);
    NEXT(vkDestroyCommandPool)(device, pool, NULL);
}

static VkResult time_out(uint64_t timeout)
{
    sleep_ns(timeout);
    return timeout ? VK_TIMEOUT : VK_NOT_READY;
}

static VkResult hide_resize(const struct swapchain *swapchain, VkResult result)
{
    bool hidden = swapchain->scaled || find_fault("never-suboptimal");
    return hidden && result == VK_SUBOPTIMAL_KHR ? VK_SUCCESS : result;
}

static VkResult acquire(struct swapchain *swapchain, uint64_t timeout, VkSemaphore semaphore,
                        VkFence fence, uint32_t *index)
{
    if (!swapchain->withheld)
        return NEXT(vkAcquireNextImageKHR)(swapchain->device, swapchain->handle, timeout, semaphore,
                                           fence, index);
    *index = __builtin_ctzll(swapchain->withheld);
    swapchain->withheld &= ~(1ull << *index);
    return submit(swapchain->device,
                  (VkSubmitInfo){.signalSemaphoreCount = !!semaphore, .pSignalSemaphores = &semaphore},
                  fence);
}

VkResult HOOK(vkAcquireNextImageKHR)(VkDevice device, VkSwapchainKHR handle, uint64_t timeout,
                                     VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    struct swapchain *swapchain = find_swapchain(handle);
    EACH_FAULT(fault, "acquire-stalls")
        if (__builtin_popcountll(swapchain->held) >= fault->values[0])
            return time_out(timeout);
    VkResult result = hide_resize(swapchain, acquire(swapchain, timeout, semaphore, fence, index));
    if (result == VK_NOT_READY && find_fault("timeout-codes"))
        return time_out(timeout);
    if (result == VK_TIMEOUT && find_fault("never-timeout"))
        return VK_NOT_READY;
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR)
        return result;
    if (swapchain->presented >> *index & 1 && find_fault("lose-content"))
        overwrite(device, swapchain->images[*index]);
    if (swapchain->held && find_fault("acquire-held"))
        *index = __builtin_ctzll(swapchain->held);
    swapchain->held |= 1ull << *index;
    if (find_fault("acquire-out-of-range"))
        *index = swapchain->image_count;
    return result;
}

VkResult HOOK(vkQueuePresentKHR)(VkQueue queue, const VkPresentInfoKHR *info)
{
    struct swapchain *swapchain = find_swapchain(info->pSwapchains[0]);
    if (!queue_presents(queue))
        give_up("invalid use", "presenting on a queue whose family can't");
    if (info->swapchainCount != 1 || info->pImageIndices[0] >= swapchain->image_count)
        give_up("can't present", "several swapchains, or an image that does not exist");
    uint64_t image = 1ull << info->pImageIndices[0];
    swapchain->held &= ~image;
    swapchain->presented |= image;
    VkResult result;
    if (find_fault("draws-nothing")) {
        VkPipelineStageFlags stages[info->waitSemaphoreCount + 1];
        for (uint32_t i = 0; i < info->waitSemaphoreCount; i++)
            stages[i] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
        swapchain->withheld |= image;
        result = submit(swapchain->device,
                        (VkSubmitInfo){.waitSemaphoreCount = info->waitSemaphoreCount,
                                       .pWaitSemaphores = info->pWaitSemaphores,
                                       .pWaitDstStageMask = stages},
                        NULL);
    } else {
        result = hide_resize(swapchain, NEXT(vkQueuePresentKHR)(real_queue(queue), info));
    }
    if (info->pResults)
        info->pResults[0] = result;
    return result;
}
