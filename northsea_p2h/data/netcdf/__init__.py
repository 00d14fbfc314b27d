"""NetCDF and Zarr: what maps, hourly files and series share.

A file's own metadata counts before the names of its variables. These modules work on data sets
as they are stored, from `common.netcdf.open_raw`.
"""
