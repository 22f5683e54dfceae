"""Marks for the tests that prove a rule. test_catalogue.py demands both kinds for every rule."""


def _mark(kind):
    def with_ids(*ids):
        def mark(test):
            setattr(test, kind, (*getattr(test, kind, ()), *ids))
            return test

        return mark

    return with_ids


breaks = _mark("breaks")
"""The test shows a driver that breaks these rules, and their findings."""
keeps = _mark("keeps")
"""The test shows a driver that passes these rules."""
