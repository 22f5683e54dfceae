"""Reading the text that vulkaninfo prints, from version 1.1 on, whole or as a pasted section."""
