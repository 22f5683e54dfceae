"""Real servers, real drivers and a faulty one for the tests. See docs/testing.md."""
