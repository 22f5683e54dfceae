"""What goes, and what must stay."""

import pytest

from tests.files.samples import saved_report, with_text
from vkwsi.model.base import to_json
from vkwsi.model.device import Device
from vkwsi.model.display import Display
from vkwsi.model.report import Report
from vkwsi.redact.identity import Identity
from vkwsi.redact.report import redact

UUID = "00112233445566778899aabbccddeeff"


def person(user="zelda", home=None, host="hyrule7", remote="198.51.100.7"):
    return Identity(*(frozenset([name]) for name in (user, home or f"/home/{user}", host, remote)))


def cleaned(text, identity=None):
    report = Report(log=text, devices=[Device(index=0, name="GPU", uuid=UUID)])
    return redact(report, identity or person()).log


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("/home/zelda/.local/a.json:/home/zelda", "~/.local/a.json:~"),
        ("file:///home/zelda/x, not in /home/zelda.", "file://~/x, not in ~."),
        ("Z:\\home\\zelda\\x", "~\\x"),
        ("/home/zelda2/x /var/home/link/x", "/home/<user>/x /var/home/<user>/x"),
        ("C:\\Users\\Link Hero\\x c:/users/LINK~1/x", "C:\\Users\\<user>\\x c:/users/<user>/x"),
        ("/scratch/zelda/x /tmp/zelda_cache ZELDA", "/scratch/<user>/x /tmp/<user>_cache <user>"),
        ("zelda@hyrule7.example.org: hyrule7/unix:0", "<user>@<host>: <host>/unix:0"),
        ("from 198.51.100.7 to 192.168.1.20:10.0", "from <remote> to <remote>:10.0"),
        ("[2001:db8::17]:22 fe80::1c2:3%eth0", "[<remote>]:22 <remote>%eth0"),
        (f"MIT-MAGIC-COOKIE-1  {'5e' * 16}", "MIT-MAGIC-COOKIE-1  <cookie>"),
        (f"{UUID.upper()} GPU-8a1b2c3d-0000-1111-2222-333344445555", "<uuid> GPU-<uuid>"),
        ("00 11 22 33 44 55 66 77 88 99 aa bb cc dd ee ff", "<uuid>"),
        ("Serial Number: 1324021007", "Serial Number: <serial>"),
    ],
)
def test_private_text_is_replaced(text, expected):
    assert cleaned(text) == expected
    assert cleaned(expected) == expected


@pytest.mark.parametrize(
    "text",
    [
        "conformance 1.3.1.1, driver 24.10.1.0, 31.0.101.4502, 5.15.90.1-microsoft",
        "libexample.so.10.1.2.3",
        "127.0.0.1:0 localhost:10.0 ::1 at 12:34:56 on 0000:01:00.0, std::vector, dead::beef",
        "Serial number of failed request:  12",
        "commit 0123456789abcdef0123456789abcdef01234567, zeldas",
    ],
)
def test_text_that_only_looks_private_stays(text):
    assert cleaned(text) == text


@pytest.mark.parametrize("name", ["root", "mesa", "a", "user", "nvidia", "debian", "xcb"])
def test_a_name_that_is_a_word_goes_only_where_it_is_a_name(name):
    home = "/root" if name == "root" else f"/home/{name}"
    identity = person(name, home, host=name)
    text = (
        "Mesa 22.3: a root window, chroot, /proc/1/root/x, /usr/lib/mesa/a.so, /opt/nvidia/a, "
        "../src/mesa/main/a.c:12, gives the user a chance, MESA: error, /rootfs, Debian GNU/Linux"
    )
    assert cleaned(text, identity) == text
    private = f"{home}/src/mesa /tmp/runtime-{name} USER={name} {name}@{name} {name}:0.0"
    expected = "~/src/mesa /tmp/runtime-<user> USER=<user> <user>@<host> <host>:0.0"
    assert cleaned(private, identity) == expected
    report = saved_report()
    assert redact(report, identity) == report


def test_a_windows_home_goes_with_either_slash():
    identity = person("Zoë Hero", "C:\\Users\\Zoë Hero")
    assert cleaned("c:/users/zoë hero/a C:\\\\Users\\\\Zoë Hero\\\\b", identity) == "~/a ~\\\\b"


def test_the_host_of_a_remote_display_goes_everywhere():
    display = Display(system="x11", name="lab9.example.org:10.0", reason="lab9 is unknown")
    report = redact(Report(displays=[display]), Identity())
    assert (report.displays[0].name, report.displays[0].reason) == (
        "<remote>:10.0",
        "<remote> is unknown",
    )
    assert report.redacted == ["remote address"]


def test_every_text_of_a_real_report_is_covered():
    report = with_text(saved_report(), " /home/zelda/x")
    left = to_json(redact(report, person()), indent=1).splitlines()
    keys = {line.split('"')[1] for line in left if "zelda" in line and '": ' in line}
    assert keys <= {"id", "platform", "system", "kind", "spec"}


def test_the_report_says_what_was_removed():
    report = Report(log="/home/zelda/x", devices=[Device(index=0, name="GPU", uuid=UUID)])
    redacted = redact(report, person())
    assert redacted.redacted == ["home path", "device UUID"]
    assert redacted.devices[0].uuid is None
    assert redact(Report(), person()).redacted == []
