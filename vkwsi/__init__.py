"""A diagnostic for Vulkan's window-system integration. The Python API is `vkwsi.api`."""

__version__ = "0.1.0"
