"""What the machine's files say about Vulkan, read without the loader."""
