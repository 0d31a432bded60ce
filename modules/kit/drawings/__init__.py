"""Drawings that a few topics share."""
