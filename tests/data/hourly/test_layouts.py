"""However the same wind is stored, it gives the same map."""

import zipfile

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h.common.notes import Notes
from northsea_p2h.data.hourly import blocks
from northsea_p2h.wind.hourly import reduction, wind_climate
from tests.data.hourly.samples import (
    LATS,
    LONS,
    assert_wind,
    era5,
    on_degrees,
    said,
    save,
    speeds,
    stating,
)

SPEEDS = speeds()


def new_cds(plain):
    versions = ("valid_time", ["0001"] * 200 + ["0005"] * 40)
    return plain.rename(time="valid_time").assign_coords(number=0, expver=versions)


def two_versions(plain):
    final = xr.DataArray(np.arange(240) < 200, dims="time")
    return xr.concat([plain.where(final), plain.where(~final)], "expver").assign_coords(
        expver=[1, 5]
    )


def in_unit(unit, per_m_s):
    return lambda _: stating(on_degrees(ws100=SPEEDS * per_m_s), units=unit)


def cutout(_):
    wind = on_degrees(wnd100m=SPEEDS, wnd_azimuth=0 * SPEEDS, wnd_shear_exp=0 * SPEEDS)
    return wind.rename(latitude="y", longitude="x").assign_attrs(prepared_features="wind")


LAYOUTS = {
    "plain": lambda plain: plain,
    "new CDS": new_cds,
    "expver as a dimension": two_versions,
    "one ensemble member": lambda plain: plain.expand_dims(number=[0]),
    "descending latitude": lambda plain: plain.isel(latitude=slice(None, None, -1)),
    "0 to 360": lambda plain: plain.assign_coords(longitude=LONS % 360).sortby("longitude"),
    "0 to 360 unsorted": lambda plain: plain.assign_coords(longitude=LONS % 360),
    "time last": lambda plain: plain.transpose("longitude", "latitude", "time"),
    "time reversed": lambda plain: plain.isel(time=slice(None, None, -1)),
    "repeated hours": lambda plain: plain.isel(time=[*range(240), *range(50)]),
    "float64": lambda plain: plain.astype(float),
    "MERRA-2 names": lambda plain: plain.rename(u100="U100M", v100="V100M", latitude="lat"),
    "long CDS names": lambda plain: plain.rename(
        u100="100m_u_component_of_wind", v100="100m_v_component_of_wind"
    ),
    "gusts beside it": lambda plain: plain.assign(i10fg=plain.u100 * 0 + 30, u10n=plain.u100),
    "knots": in_unit("knots", 3600 / 1852),
    "km/h": in_unit("km h-1", 3.6),
    "atlite": cutout,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout, tmp_path):
    result = wind_climate(save(LAYOUTS[layout](era5(SPEEDS)), tmp_path / "wind.nc"))
    assert_wind(result, SPEEDS)
    rows, columns = (result[dim] for dim in result["capacity_factor"].dims)
    assert (rows.values.tolist(), columns.values.tolist()) == (LATS.tolist(), LONS.tolist())


def test_classic_netcdf(tmp_path):
    assert_wind(wind_climate(save(era5(SPEEDS), tmp_path / "a", format="NETCDF3_64BIT")), SPEEDS)


def test_zip_named_nc(tmp_path):
    plain = new_cds(era5(SPEEDS))
    with zipfile.ZipFile(tmp_path / "download.nc", "w") as archive:
        archive.write(save(plain, tmp_path / "a"), "data_stream-oper_stepType-instant.nc")
        rain = save(plain[["u100"]].rename(u100="tp"), tmp_path / "b")
        archive.write(rain, "data_stream-oper_stepType-accum.nc")
    assert_wind(wind_climate(tmp_path / "download.nc"), SPEEDS)


@pytest.mark.parametrize("version", [2, 3])
def test_zarr_with_a_chunk_never_written(version, tmp_path):
    holed = SPEEDS.copy()
    holed[20:40] = np.nan
    encoding = {name: {"chunks": (20, 2, 4)} for name in ("u100", "v100")}
    store = tmp_path / "wind.zarr"
    era5(holed).to_zarr(store, zarr_format=version, encoding=encoding, consolidated=False)
    assert_wind(wind_climate(store), holed)


@pytest.mark.parametrize("version", [2, 3])
def test_packed_zarr(version, tmp_path):
    holed = SPEEDS.copy()
    holed[20:40] = np.nan
    packing = {"dtype": "int16", "scale_factor": 0.001, "_FillValue": -9999, "chunks": (20, 3, 4)}
    store = tmp_path / "wind.zarr"
    on_degrees(ws100=holed).to_zarr(
        store, zarr_format=version, encoding={"ws100": packing}, consolidated=False
    )
    assert_wind(wind_climate(store), holed)


def test_packed_split_overlapping_and_out_of_order(tmp_path):
    plain, notes = era5(SPEEDS), Notes()
    parts = {"c": (0, 100, 0.001, 0.0), "a": (60, 180, 0.0012, -3.0), "b": (180, 240, 0.0009, 1.0)}
    for label, (start, stop, scale, offset) in parts.items():
        for name in ("u100", "v100"):
            packing = {"scale_factor": scale, "add_offset": offset, "_FillValue": -32767}
            part = plain[[name]].isel(time=slice(start, stop))
            part = part.isel(latitude=slice(None, None, -1)) if name == "v100" else part
            save(part, tmp_path / f"{label}{name}.nc", encoding={name: packing | {"dtype": "i2"}})
    assert_wind(wind_climate(tmp_path / "*.nc", notes=notes), SPEEDS)
    assert said(notes, "40 time steps are repeated")
    assert_wind(wind_climate(tmp_path), SPEEDS)


def test_a_later_file_fills_the_gaps_of_an_earlier_one(tmp_path):
    holed = SPEEDS.copy()
    holed[100:150] = np.nan
    save(era5(holed).isel(time=slice(0, 160)), tmp_path / "b.nc")
    save(era5(SPEEDS).isel(time=slice(90, 240)), tmp_path / "a.nc")
    assert_wind(wind_climate(tmp_path), SPEEDS)


@given(
    cuts=st.lists(st.tuples(st.integers(1, 239), st.integers(0, 30)), max_size=3),
    order=st.permutations(["time", "latitude", "longitude"]),
    chunk=st.tuples(st.integers(5, 90), st.integers(1, 3), st.integers(1, 4)),
    block_values=st.sampled_from([150, 700, 10**6]),
)
def test_any_cutting_counts_every_hour_once(tmp_path_factory, cuts, order, chunk, block_values):
    folder, whole = tmp_path_factory.mktemp("cut"), on_degrees(ws100=SPEEDS)
    cuts = sorted(dict(cuts).items())
    starts = [0, *(max(cut - overlap, 0) for cut, overlap in cuts)]
    for start, stop in zip(starts, [*(cut for cut, _ in cuts), 240], strict=True):
        part = whole.isel(time=slice(start, stop)).transpose(*order)
        sizes = dict(zip(whole["ws100"].dims, chunk, strict=True))
        chunks = [min(sizes[dim], part.sizes[dim]) for dim in order]
        save(part, folder / f"{stop}.nc", encoding={"ws100": {"chunksizes": chunks}})
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NORTHSEA_P2H_CACHE", str(folder / ".cache"))
        patch.setattr(blocks, "BLOCK_VALUES", block_values)
        patch.setattr(reduction, "JOB_STEPS", 100)
        patch.setattr(reduction, "JOB_VALUES", 1)
        result = wind_climate(folder)
    assert_wind(result, SPEEDS)
    assert (result["valid_share"] == 1).all()
