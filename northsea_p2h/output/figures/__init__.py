"""Figures. This file imports nothing, so that a plot of one site needs no GIS library."""
