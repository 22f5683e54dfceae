"""Lines that are answered only when pasted. In a log they would be noise, or a false lead."""

from vkwsi.analysis.logs.table import remarks
from vkwsi.analysis.logs.table.endings import EITHERS_FAULT, IN_DRIVER, IN_OVERLAY
from vkwsi.analysis.logs.table.row import (
    ANY_PROGRAM,
    FAILED,
    MPV,
    ON_VULKAN_NOTE,
    VALIDATION,
    Message,
    row,
)
from vkwsi.model.log import CONSEQUENCE, MISTAKE, ROUTINE

_OLD_LAYERS = (
    "ds|mem|objtrack|objecttracker|parametervalidation|paramcheck|swapchain|threading|sc|image"
)
_SHADER = "shader|shaders|spv|spirv|spir_v"
_INNERMOST = "The innermost frame is where the program was, which needn't be whose fault it is."


def _frame(libraries: str, whose: str) -> Message:
    """As gdb, glibc, Wine, Android and Visual Studio print one."""
    forms = (
        f"# 0x+ * {libraries}",
        f"# pc * {libraries}",
        f"^ 0x+ in * from * {libraries}",
        f"{libraries} dll 0+",
        f"{libraries} dll vk+|drv+",
        f"{libraries} so * 0x+",
    )
    summary = f"This is a frame of a backtrace, in {whose} code."
    return row("crash", CONSEQUENCE, ANY_PROGRAM, *forms, summary=summary, note=_INNERMOST)


# fmt: off
ROWS = (
    row("layer", ROUTINE, VALIDATION,
        f"warning {_OLD_LAYERS} code #", f"{_OLD_LAYERS} warn|perf ? object * msgcode|msgnum",
        "warn|perf spec msgnum",
        summary="This is a warning of the validation layer's, and not one of its errors."),
    row("broken-rule", MISTAKE, VALIDATION,
        f"error {_OLD_LAYERS} code #", f"{_OLD_LAYERS} error ? object * msgcode|msgnum",
        "error spec msgnum", "read|write after|racing read|write hazard detected",
        "the spec valid usage text states",
        "for more information refer to vulkan spec section",
        "validation layer * vk+|0x+ * must|invalid|cannot|in_use|is_not ~ loader|icd|json|manifest",
        "validation layer cannot submit|call|execute|use|free|delete|reset",
        "spir v module not valid", "sync hazard read|write after|racing"),
    row("broken-rule", MISTAKE, VALIDATION, "^ error validation $",
        "^ vulkan validation error ? $",
        summary="This is only the heading of the validation layer's complaint.",
        note="Paste the lines under it."),
    *remarks.ROWS,
    row("failed-check", CONSEQUENCE, "Godot",
        "condition * is true returning|returned|continuing|breaking",
        "error|e * condition * is true $", "error|e * parameter * is null $",
        "cpp|h # parameter * is null $", "cpp|h # condition * is true $",
        "method function failed", "attempted to free invalid id",
        summary="One of Godot's own checks failed. Godot leaves that function, and goes on.",
        note="The next line names the place. Such errors come in runs: look at the first."),
    row("failed-check", CONSEQUENCE, "Godot",
        "at * drivers vulkan * cpp #", "c source drivers vulkan",
        summary="This is the place, in Godot's Vulkan code, of the error on the line before it.",
        note="Paste that line."),
    row("graphics-not-started", CONSEQUENCE, ANY_PROGRAM,
        f"{FAILED} open|find|read|load * spv", f"{FAILED} open|find|read ? shader file",
        summary="The program couldn't read a shader's file.",
        note="Compile its shaders, and start it from the folder that it expects."),
    row("failed-check", CONSEQUENCE, ANY_PROGRAM,
        f"{FAILED} compile|compiling|link|parse|process|create|creating|load ? ? {_SHADER} !cache",
        f"{FAILED} compile|compiling|build ? ? pipeline|pipelines ~ ci|job|data",
        f"{_SHADER}|pipeline compilation|compile|validation|parsing failed|error|failure",
        "creating module for shader stage", "shader code is not valid spir v",
        "shaderc compile status error", "ac_rtld error", "program linking|link failed",
        summary="A shader or a pipeline couldn't be built.",
        note="That isn't about the window. The compiler's own message is usually beside it."),
    row("failed-check", CONSEQUENCE, "DXVK or vkd3d-proton",
        "err vkd3d proton", "err d3d9+|d3d11+|dxgi+|dxvk+ * failed|cannot|unsupported|invalid",
        "err d3d12|vkd3d * failed|cannot|unsupported|invalid", "err validategammaramp",
        "warn device reset failed", "err dxvk|d3d9|d3d11|dxgi",
        summary="One of the game's Direct3D calls couldn't be carried out on Vulkan.",
        note="Many games get over that. If this one doesn't, try a newer Proton or driver."),
    row("failed-check", CONSEQUENCE, "the game", "direct3d+|d3d11|d3d12|directx error 0x+",
        "dxgi_error_device_hung|dxgi_error_device_reset|dxgi_error_unsupported",
        "failed|error * dxgi_error_device_removed|dxgi_error_invalid_call",
        summary="A Direct3D call failed.",
        note=ON_VULKAN_NOTE),
    row("failed-check", CONSEQUENCE, ANY_PROGRAM,
        "didn't exit successfully * exit code|status 101", "exception thrown at 0x+",
        "microsoft c exception * at memory location", "^ exception has occurred",
        summary="The program panicked, or threw an exception.",
        note="Its message is on a line near this one."),
    row("failed-check", CONSEQUENCE, MPV, "pl_map_avframe_ex|pl_render_image failed",
        "libplacebo validation failed",
        summary="libplacebo couldn't take or draw a video frame.",
        note="Try without hardware decoding."),
    row("vulkan-not-started", CONSEQUENCE, ANY_PROGRAM,
        "make_sure|ensure|check * vulkan compatible|capable gpu|driver|graphics",
        "do you have a compatible vulkan installable client driver",
        "make_sure|ensure|check * gpu|driver|drivers|card supports|support vulkan",
        summary="The program gave up, and guesses that Vulkan is missing.",
        note="It says so whatever went wrong."),
    row("loader", ROUTINE, ANY_PROGRAM, "vulkaninfo ? not found|installed",
        summary="vulkaninfo isn't installed. That says nothing about the drivers.",
        note="Its package is vulkan-tools."),
    row("function-missing", ROUTINE, "box64", "no wrapper for vk+",
        summary="The emulator can't pass this Vulkan function on to the driver.",
        note="That matters only if the program calls it."),
    row("crash", CONSEQUENCE, "Windows", f"module name {IN_DRIVER} dll",
        summary="A crash report names the graphics driver's library.",
        note=EITHERS_FAULT),
    row("x11-error", CONSEQUENCE, "Xlib", "major|minor opcode of failed request",
        "serial number of failed request",
        note="`xdpyinfo -queryExtensions` tells which extension has a major opcode above 127."),
    _frame(IN_OVERLAY, "an overlay's"),
    _frame("libvklayer|vklayer", "a layer's"),
    _frame(IN_DRIVER, "the graphics driver's"),
    _frame("libvulkan|vulkan_1", "the Vulkan loader's"),
    _frame("libxcb|libx11|libwayland_client", "the window system's"),
    row("crash", CONSEQUENCE, ANY_PROGRAM,
        "^ 0x+ in * src amd|intel|nouveau|freedreno vulkan",
        "^ # * at * src intel|amd|nouveau|freedreno|broadcom|panfrost|virtio vulkan * c|cc #",
        summary="This is a frame of a backtrace, in Mesa's Vulkan driver.",
        note=_INNERMOST),
    row("crash", CONSEQUENCE, ANY_PROGRAM,
        "# * vk_optimusgetinstanceprocaddr|vk_icdgetinstanceprocaddr|drvpresentbuffers $",
        "# * vk_icdnegotiateloadericdinterfaceversion ~ could_not|failed",
        summary="This is a frame of a backtrace, in the graphics driver's code.",
        note="The name is only the nearest that the driver exports."),
    row("crash", CONSEQUENCE, ANY_PROGRAM, "^ aborted|abort|abgebrochen $", "^ # # abort|aborted",
        "^ # ? ? gi_raise|gi_abort|raise|abort|pthread_kill_implementation",
        "dumping the backtrace", "error crash # 0x+", "engine crash handling finished",
        summary="The program crashed, or stopped itself.",
        note="The lines just before it usually say why."),
)
# fmt: on
