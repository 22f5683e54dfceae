"""A missing loader, driver or device."""

from collections.abc import Iterator

from vkwsi.model.findings import Finding
from vkwsi.model.report import Report
from vkwsi.rules.registry import cause


def _loader_said(report: Report, call: str, result: str) -> bool:
    failures = report.loader.failed_calls if report.loader else []
    return any((failure.call, failure.result) == (call, result) for failure in failures)


@cause("the Vulkan loader is missing")
def no_loader(report: Report) -> Iterator[Finding]:
    """The Vulkan loader can't be loaded.

    Effect: No Vulkan application starts.

    Harmless: Never.

    Do: Install the loader.
    """
    if report.loader and report.loader.load_error:
        message = f"The Vulkan loader can't be loaded: {report.loader.load_error}."
        yield Finding(id="no-loader", severity="error", message=message, fix="Install the loader.")


@cause("no Vulkan driver is installed", hides=("call-failed",))
def no_driver(report: Report) -> Iterator[Finding]:
    """The loader finds no driver that it can use.

    Effect: No Vulkan application starts.

    Harmless: Never.

    Do: Install your GPU's Vulkan driver.
    """
    if _loader_said(report, "vkCreateInstance", "VK_ERROR_INCOMPATIBLE_DRIVER"):
        message = "The loader finds no driver (VK_ERROR_INCOMPATIBLE_DRIVER)."
        fix = "Install your GPU's Vulkan driver."
        yield Finding(id="no-driver", severity="error", message=message, fix=fix)


@cause("no driver finds a GPU", hides=("call-failed",))
def no_device(report: Report) -> Iterator[Finding]:
    """Drivers are installed, but none finds a device.

    Effect: No Vulkan application starts.

    Harmless: Never.

    Do: Install the Vulkan driver that fits your GPU.
    """
    failed = _loader_said(report, "vkEnumeratePhysicalDevices", "VK_ERROR_INITIALIZATION_FAILED")
    if failed or (report.loader and report.loader.device_count == 0):
        message = "None of the installed drivers finds a device."
        fix = "Install the Vulkan driver that fits your GPU."
        yield Finding(id="no-device", severity="error", message=message, fix=fix)
