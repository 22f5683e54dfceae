"""Facts about the machine."""

import platform

from vkwsi.model.host import Host


def read_host(variables: dict[str, str | None]) -> Host:
    return Host(system=platform.system().lower(), python=platform.python_version())
