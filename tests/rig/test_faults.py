import re
import signal
import sys

import pytest

from tests.rig import faults, shorthands
from tests.rig.drivers import together
from tests.rig.parts import ROOT
from tests.rig.processes import alive

CLIENT = (sys.executable, "-m", "tests.rig.client")
POISON = 0x55555555
SUBOPTIMAL, OUT_OF_DATE = 1000001003, -1000001004
RED = [0, 0, "ff0000"]
REAL_FORMATS = [[50, 0], [44, 0]]
SCALING, PROTECTED = 1000274001, 1000239000


@pytest.fixture
def ask(run, xvfb):
    def evaluate(expression, env, **options):
        return run(*CLIENT, expression, env=xvfb.env | env, cwd=ROOT, **options)

    return evaluate


# The faults, what the client then does, and what it sees.
CASES = [
    ([], "extents(), formats(), modes(), swapchain(), frame()",
     [[[64, 48]] * 3, REAL_FORMATS, [0, 1, 2, 3], 0, RED]),
    ([], "swapchain(), swapchain(), [acquire()[0] for _ in range(4)], resize(), extents()[0]",
     [0, 0, [0, 0, 0, 1], None, [80, 70]]),
    (["keep window-in-use", "keep acquire-timeout-code"],
     "swapchain(), swapchain(), swapchain(oldSwapchain=c.chain), [acquire()[0] for _ in range(4)]",
     [0, -1000000001, 0, [0, 0, 0, 2]]),
    (["extent-off 3 2 nth=1", "extent-flat nth=2", "extent-special nth=3", "extent 0x0 nth=4",
      "extent 1x1 platform=xlib"], "[extents() for _ in range(5)]",
     [[[67, 50]] * 3, [[64, 0]] * 3, [[2**32 - 1] * 2, [1, 1], [16384] * 2], [[0, 0]] * 3,
      [[64, 48]] * 3]),
    (["extent-stale", "never-suboptimal"],
     "extents()[0], swapchain(), resize(), extents()[0], frame(), frame()",
     [[64, 48], 0, None, [64, 48], RED, RED]),
    (["one-image", "no-opaque", "color-attachment-only", "break transforms"],
     "plain(caps())[:2], plain(caps())[6:], swapchain(minImageCount=1), len(c.images), frame()",
     [[1, 1], [3, 3, 10, 16], 0, 1, RED]),
    (["hdr", "add-modes 77", "add-formats R8G8B8A8_UNORM"],
     "formats()[2:], swapchain(imageFormat=97, imageColorSpace=1000104002, presentMode=77),"
     "swapchain(imageFormat=37), frame()",
     [[[64, 1000104008], [97, 1000104002], [37, 0]], 0, 0, RED]),
    (["formats after=1", "unstable-modes"], "formats(), formats(), modes(), modes(), modes()",
     [REAL_FORMATS, [], [0, 1, 2, 3], [1, 2, 3], [0, 1, 2, 3]]),
    ([f"overrun {shorthands.MODES}", "break incomplete-result", "break count-written-back"],
     "modes_into(1), modes_into(9)", [[0, 1, 2], [0, 9, 4]]),
    ([f"count {shorthands.FORMATS} 2000000000"],
     "[call('GetPhysicalDeviceSurfaceFormatsKHR', gpu, surface, n := new('uint32_t*'), NULL),"
     "n[0]]",
     [0, 2000000000]),
    (["queues graphics compute|present", "platform-support 1 nth=3"],
     "support(0), support(1), support(0), bool(open_device(1)), swapchain(), frame()",
     [[0, 0], [1, 1], [1, 0], True, 0, RED]),
    (["maintenance1", "break compatible-modes", "break capabilities2-agree"],
     f"compatible(2), compatible(0), chained({SCALING}, 7, 2),"
     "caps2().surfaceCapabilities.maxImageArrayLayers, caps().maxImageArrayLayers",
     [[1], [0], [0, 0, 0, 64, 48, 64, 48], 2, 1]),
    (["break scaling-consistent"],
     f"compatible(2), compatible(1), chained({SCALING}, 7, 2), chained({SCALING}, 7, 1)[:1]",
     [[2, 1], [1, 2], [4, 7, 7, 1, 1, 16384, 16384], [1]]),
    (["maintenance1", "unfilled"], f"chained({SCALING}, 7, 2)", [POISON] * 7),
    (["protected 2", "present-id2 1", "present-wait2 0", "present-timing 1 0 1 6",
      "shared-present"],
     f"chained({PROTECTED}, 1), chained(1000479000, 1), chained(1000480000, 1),"
     "chained(1000208008, 4), chained(1000111000, 1), modes()[4:]",
     [[2], [1], [0], [1, 0, 1, 6], [16], [1000111000, 1000111001]]),
    (["counters 1", "clobber-chain", "overlapping-rectangles"],
     "ask('SurfaceCapabilities2EXT', 'VkSurfaceCapabilities2EXT', surface)"
     ".supportedSurfaceCounters, caps2().sType,"
     "len(ask_list('PresentRectanglesKHR', 'VkRect2D', surface))", [1, 0, 2]),
    (["group-modes REMOTE", "surface-group-modes SUM"],
     "make('GetDeviceGroupPresentCapabilitiesKHR', 'VkDeviceGroupPresentCapabilitiesKHR',"
     "open_device()).modes, make('GetDeviceGroupSurfacePresentModesKHR', 'uint32_t', c.device,"
     "surface)", [2, 4]),
    (["draws-nothing"], "swapchain(), [frame() for _ in range(5)]", [0, [[0, 0, "000000"]] * 5]),
    (["lose-content after=1"], "swapchain(), frame(), frame(False), frame(False)",
     [0, RED, RED, [0, 0, "ff00ff"]]),
    (["endless-suboptimal times=1", "endless-out-of-date after=2"],
     "swapchain(), frame(), frame(), frame()",
     [0, [SUBOPTIMAL, SUBOPTIMAL, "ff0000"], RED, OUT_OF_DATE]),
    (["fewer-images", "refuse-replacement", "return vkCreateSwapchainKHR DEVICE_LOST mode=MAILBOX",
      "return vkCreateSwapchainKHR UNKNOWN format=B8G8R8A8_SRGB"],
     "swapchain(), len(c.images), swapchain(oldSwapchain=c.chain), swapchain(presentMode=1),"
     "swapchain(imageFormat=50)", [0, 2, -3, -4, -13]),
    (["acquire-held nth=1", "acquire-out-of-range nth=3"],
     "swapchain(), acquire(), acquire(), acquire()", [0, [0, 0], [0, 0], [0, 3]]),
    (["scaling STRETCH"],
     "swapchain(imageExtent=(32, 32), pNext=new('uint32_t[]', [1000275004, 0, 0, 0, 4, 0, 0])),"
     "frame(), frame()", [0, RED, RED]),
    (["break format-usable", "support 0 nth=1"],
     "support(0), call('GetPhysicalDeviceImageFormatProperties', gpu, formats()[-1][0], 1, 0, 16,"
     "0, new('VkImageFormatProperties*'))", [[0, 0], -11]),
    (["hide-extension VK_KHR_device_group", "add-device-extension VK_X_y"],
     "[name in extensions('EnumerateDeviceExtensionProperties', gpu) for name in"
     "('VK_KHR_device_group', 'VK_X_y')]", [False, True]),
    (["acquire-stalls 1"], "swapchain(), acquire()[0], acquire()[0], acquire(0)[0]", [0, 0, 2, 1]),
]  # fmt: skip


@pytest.mark.parametrize(
    ("given", "expression", "expected"), CASES, ids=[", ".join(case[0]) for case in CASES]
)
def test_a_client_sees_the_fault(ask, faulty_driver, given, expression, expected):
    assert ask(expression, faulty_driver(*given).env).json == expected


@pytest.mark.parametrize("lavapipe", [22, 26])
def test_without_faults_it_presents_validly(run, xvfb, faulty_driver, lavapipe):
    driver = faulty_driver("log", lavapipe=lavapipe)
    allow = ["pSignalSemaphores-00067"]  # vkcube 1.3.239 reuses a semaphore too early
    result = run("vkcube", "--c", 3, env=xvfb.env | driver.env, validate=True, allow=allow)
    assert result.code == 0, result
    assert driver.calls().count("vkQueuePresentKHR") == 3


def test_ten_copies_are_ten_devices_with_their_own_identities(run, faulty_driver):
    identity = ["type discrete", "vendor-id 0x1002", "device-id 0x15bf", "api-version 1.2"]
    identity += ["driver-id MESA_RADV", "driver-name radv", "driver-info Mesa 99", "uuid abcd"]
    drivers = [faulty_driver(f"name GPU {n}", *identity[: 8 * (n == 3)]) for n in range(10)]
    summary = run("vulkaninfo", "--summary", env=together(*drivers)).stdout
    assert sorted(re.findall(r"deviceName += GPU (\d)", summary)) == list("0123456789")
    shown = [
        "DISCRETE",
        "0x1002",
        "0x15bf",
        "= 1.2.0",
        "MESA_RADV",
        "= radv",
        "Mesa 99",
        "abcd0000",
    ]
    assert [summary.count(text) for text in shown] == [1] * len(shown)


@pytest.mark.parametrize("kind", ["faulty_driver", "faulty_layer"])
@pytest.mark.parametrize(
    ("fault", "code"),
    [
        ("crash load", -signal.SIGSEGV),
        ("abort vkCreateInstance", -signal.SIGABRT),
        ("exit vkQueuePresentKHR 42 platform=xcb nth=2", 42),
        ("crash vkQueuePresentKHR platform=xlib", 0),
    ],
)
def test_a_generic_fault_ends_the_client(request, run, xvfb, kind, fault, code):
    faulty = request.getfixturevalue(kind)(fault)
    assert run("vkcube", "--c", 3, env=xvfb.env | faulty.env).code == code


@pytest.mark.parametrize("kind", ["faulty_driver", "faulty_layer"])
def test_devices_can_be_hidden(request, run, kind):
    result = run("vulkaninfo", "--summary", env=request.getfixturevalue(kind)("no-devices").env)
    assert "llvmpipe" not in result.stdout
    assert result.code >= 0


def test_text_reaches_the_standard_streams(run, faulty_driver):
    driver = faulty_driver("print load stdout two  words", "flood load stderr 128000")
    result = run("vulkaninfo", "--summary", env=driver.env)
    assert result.stdout.startswith("two  words\n")
    assert result.stderr.count("flood") == 2000


def test_an_armed_hang_stops_a_running_client(start, xvfb, faulty_driver):
    driver = faulty_driver("log", "hang vkQueuePresentKHR when=armed")
    cube = start("vkcube", env=xvfb.env | driver.env)
    cube.wait_until(lambda: driver.calls().count("vkQueuePresentKHR") > 2, "frames")
    driver.arm()
    assert driver.wait_for_hang() == cube.pid
    cube.stop()
    assert not alive(cube.pid)


def test_layers_side_by_side_are_disabled_one_by_one(run, xvfb, faulty_layer):
    harmless, guilty = faulty_layer("log"), faulty_layer("exit vkCreateSwapchainKHR 9")
    env = xvfb.env | guilty.env
    assert run("vkcube", "--c", 1, env=env | {harmless.disable_variable: "1"}).code == 9
    assert harmless.calls() == []
    assert run("vkcube", "--c", 1, env=env | {guilty.disable_variable: "1"}).code == 0
    assert "vkQueuePresentKHR" in harmless.calls()


@pytest.mark.parametrize("driver", ["lavapipe22", "lavapipe26"])
def test_validation_keeps_the_messages_of_every_process(request, run, xvfb, driver):
    real_driver = request.getfixturevalue(driver)
    script = '"$@" "swapchain(imageArrayLayers=0)"; "$@" 0'
    arguments = ("sh", "-c", script, "sh", *CLIENT)
    options = {"env": xvfb.env | real_driver, "cwd": ROOT, "validate": True}
    with pytest.raises(AssertionError, match="imageArrayLayers-01275"):
        run(*arguments, **options)
    assert "VUID" not in str(run(*arguments, **options, allow=["imageArrayLayers"]))


@pytest.mark.parametrize(
    "fault",
    [
        "explode",
        "crash",
        "crash vkNoSuchCall",
        "crash load platfrom=xcb",
        "caps minImages 1",
        "modes FIFI",
        "extent",
        "break no-such-rule",
        "count vkCreateDevice 3",
    ],
)
def test_a_mistaken_fault_is_refused(faulty_driver, fault):
    with pytest.raises(ValueError, match="bad fault"):
        faulty_driver(fault)


def test_every_fault_is_implemented_and_documented():
    source = "".join(path.read_text() for path in faults.NATIVE.glob("*.c"))
    manual = (ROOT / "docs/testing.md").read_text()
    words = {*faults.READERS, *faults.TEXTS}
    broken = {fault.word for rule in shorthands.BREAK for fault in faults.parse(f"break {rule}")}
    assert [w for w in (words | broken) - {"scaling-answer"} if f'"{w}"' not in source] == []
    assert [w for w in words | {*shorthands.SHORTHANDS} if not re.search(f"`{w}[ `]", manual)] == []
