"""What Xlib and XCB share: python-xlib as a witness, on a connection that no driver touches."""
