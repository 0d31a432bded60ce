"""Bounded measurements on loopback. See docs/developers/performance.md."""
