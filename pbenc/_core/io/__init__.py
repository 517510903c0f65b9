"""The ways into the core and out of it: scanners and writers."""
