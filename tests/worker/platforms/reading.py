"""Reading a report's JSON."""


def cells(report):
    """The outcome or state of each platform, on a machine with one device."""
    return {cell["platform"]: word(cell) for cell in surfaces(report)}


def surfaces(report, platform=None):
    first_run = [cell for cell in report["surfaces"] if not cell["retry"]]
    return [cell for cell in first_run if platform in (None, cell["platform"])]


def word(cell):
    return cell["presentation"]["outcome"] if cell["state"] == "supported" else cell["state"]


def findings(report, *severities):
    return {f["id"]: f for f in report["findings"] if not severities or f["severity"] in severities}


def faults(report):
    """Validation layer 1.4.341 prints where its log goes, which isn't the driver's doing."""
    found = findings(report, "error", "warning")
    return {name for name, f in found.items() if "Validation Layer Info" not in f["message"]}


def display(report, system="wayland"):
    return next(entry for entry in report["displays"] if entry["system"] == system)


def extent(width, height):
    return {"width": width, "height": height}
