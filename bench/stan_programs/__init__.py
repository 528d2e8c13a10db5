"""Measures any folder of Stan programs and data."""
