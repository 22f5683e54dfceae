"""Vulkan objects, blind to the platform."""
