"""Storms, seas and currents at one point, as hindcasts and buoys deliver them."""

import subprocess
import sys

import numpy as np
import pytest
import xarray
from cases import ROOT

from mudline import InputError
from mudline.model import Wave
from mudline.model.beam.fatigue import Fatigue
from mudline.readers.climate.seas import read_currents, read_seas
from mudline.readers.storms import read_storm

TIME = np.datetime64("2020-01-31T12") + np.arange(24) * np.timedelta64(1, "h")
HS = np.round(2 + np.sin(np.arange(24) / 4), 2)


def saved(folder, variables, longitudes=(3.0,), **options):
    place = ("valid_time", "latitude", "longitude")
    data = {
        name: (place, np.broadcast_to(np.reshape(values, (-1, 1, 1)), (24, 1, len(longitudes))), attributes)
        for name, (values, attributes) in variables.items()
    }
    coordinates = {"valid_time": TIME.astype("datetime64[ns]"), "latitude": [56.5], "longitude": list(longitudes)}
    xarray.Dataset(data, coordinates).to_netcdf(folder / "sea.nc", **options)
    return folder / "sea.nc"


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_a_packed_hindcast_with_a_hole_is_a_storm_and_a_climate(tmp_path, engine):
    packed = {"swh": {"dtype": "int16", "scale_factor": 0.01, "_FillValue": -32767}}
    variables = {"swh": (np.where(np.arange(24) == 5, np.nan, HS), {"units": "m"}), "pp1d": (9.0, {"units": "seconds"})}
    path = saved(tmp_path, variables, engine=engine, encoding=packed)
    storm = read_storm(path, Wave(theory="storm"))
    assert storm.significant_height == pytest.approx(np.delete(HS, 5)) and storm.start[-1] == 23 * 3600
    assert read_seas(path, Fatigue(seas=path)).duration == 24 * 3600


def test_variables_are_taken_by_standard_name_or_by_key(tmp_path):
    variables = {
        "a": (100 * HS, {"units": "cm", "standard_name": "sea_surface_wave_significant_height"}),
        "b": (9.0, {"units": "s"}),
        "c": (0.3, {"units": "m s-1", "standard_name": "eastward_sea_water_velocity"}),
        "d": (-0.4, {"units": "m s-1", "standard_name": "northward_sea_water_velocity"}),
    }
    path = saved(tmp_path, variables)
    with pytest.raises(InputError, match="period_column"):
        read_storm(path, Wave(theory="storm"))
    assert read_storm(path, Wave(theory="storm", period_column="b")).significant_height == pytest.approx(HS)
    assert read_currents(path, Fatigue(currents=path)).speed == pytest.approx(0.5)


def test_a_grid_is_refused_with_the_line_that_cuts_a_point_from_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = saved(tmp_path, {"swh": (HS, {}), "pp1d": (9.0, {})}, longitudes=(2.5, 3.0, 3.5))
    with pytest.raises(InputError, match="is a grid") as refusal:
        read_storm(path, Wave(theory="storm"))
    exec(str(refusal.value).splitlines()[-1].strip())
    assert read_storm(tmp_path / "point.nc", Wave(theory="storm")).significant_height == pytest.approx(HS)


def test_a_file_that_is_cut_off_is_refused(tmp_path):
    path = saved(tmp_path, {"swh": (HS, {})})
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="cannot be read as NetCDF"):
        read_storm(path, Wave(theory="storm"))


def test_a_run_that_reads_no_table_does_not_import_pandas(tmp_path):
    case = ROOT / "examples" / "buried_pipe.toml"
    code = (
        f"import sys, mudline; mudline.run(mudline.load_case({str(case)!r})).write('.'); print('pandas' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True).stdout == "False\n"
    )
