"""The host's facts in words, for every format. The strings aren't escaped yet."""

from collections.abc import Iterator

from vkwsi.model.report import Report


def host_rows(report: Report, verbose: bool) -> Iterator[tuple[str, str]]:
    if host := report.host:
        yield "host", ", ".join(filter(None, [host.release or host.system, host.architecture]))
