"""Readers of vector files and rasters."""
