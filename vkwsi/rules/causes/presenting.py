"""Devices and platforms that show nothing."""

from collections.abc import Iterator

from vkwsi.model.findings import Finding, Severity
from vkwsi.model.names import FORMAT
from vkwsi.model.report import Report
from vkwsi.rules.causes.scope import finding_at
from vkwsi.rules.registry import cause


@cause("no device can present to the window")
def cannot_present(report: Report) -> Iterator[Finding]:
    """No queue family of a device supports the surface, or no swapchain can be made for it.

    Effect: Applications find no suitable GPU, or fail if they take this one without asking.

    Harmless: For the second GPU of a hybrid machine, while another one presents.

    Do: Choose a device that can present.
    """
    explained = {(f.platform, f.device_index) for f in report.findings if f.severity == "error"}
    for surface in report.counted_surfaces:
        presentation = surface.presentation
        if surface.state == "unsupported":
            reason = surface.reason
        elif surface.state == "supported" and presentation.outcome == "failed":
            if presentation.failed_call or presentation.readback:
                continue
            if (surface.platform, surface.device_index) in explained:
                continue
            reason = presentation.reason
        else:
            continue
        able = [
            other.device
            for other in report.counted_surfaces
            if other.platform == surface.platform and other.can_present
        ]
        others = f"Can present there: {', '.join(able)}." if able else "No device can."
        message = f"This device can't present: {reason}. {others}"
        fix = (
            f"Have the application use {able[0]}." if able else "Install your GPU's Vulkan driver."
        )
        yield finding_at(surface, "cannot-present", "note" if able else "error", message, fix)


@cause("every call succeeds, but the window doesn't show the frames")
def nothing_drawn(report: Report) -> Iterator[Finding]:
    """Every call succeeded, but the frame is absent from the window, or has the wrong colour.

    Effect: The application's window stays black, and its log shows no error.

    Harmless: On a GPU, which may flip frames to the screen past the window's pixels. There this
    is only a note.

    Do: On X11, use depth 24 and the default visual. Otherwise report it to the driver's vendor.
    """
    for surface in report.surfaces:
        presentation = surface.presentation
        readback, swapchain = presentation.readback, presentation.swapchain
        if readback and swapchain and readback.state == "mismatch":
            visual = f", visual {surface.visual}" if surface.visual else ""
            message = (
                f"Every call succeeded, but the window shows {readback.read} where "
                f"{readback.expected} was presented "
                f"(format {FORMAT.short(swapchain.surface_format.format)}{visual})."
            )
            severity: Severity = "error"
            fix = "Report this to the driver's vendor."
            if presentation.outcome != "failed":
                message += (
                    " A GPU can show frames that can't be read back, so this may be no fault."
                )
                severity = "note"
                fix = "Run `vkwsi watch-resize`, and see for yourself whether its pattern moves."
            elif surface.visual and surface.visual.depth != 24:
                fix = "Use a 24-bit visual, with the X server at depth 24."
            yield finding_at(surface, "nothing-drawn", severity, message, fix)


@cause()
def software_only(report: Report) -> Iterator[Finding]:
    """The only device is a software renderer.

    Effect: Applications run on the CPU, slowly, and some refuse to.

    Harmless: In CI, in a virtual machine, or on a server.

    Do: If the machine has a GPU, install its Vulkan driver.
    """
    if report.devices and all(device.software for device in report.devices):
        yield Finding(
            id="software-only",
            severity="note",
            message="Only a software renderer was found, so applications run on the CPU.",
            fix="If the machine has a GPU, install its Vulkan driver.",
        )
