"""A reader accounts for everything in a file that could change its meaning, or refuses."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from cases import pipe_case
from test_real_files import DEPTH, KPA, STORM, WATER, X, logged, saved, surveyed, workbook

import mudline
from mudline import InputError
from mudline.model import Pipe, Route, Wave
from mudline.readers.meshes.files import read_mesh
from mudline.readers.profiles import read_profile
from mudline.readers.records import read_record
from mudline.readers.spectra import read_spectrum
from mudline.readers.storms import read_storm
from mudline.sweeps.cases import read_cases

START, HS = datetime(2019, 12, 31, 18), np.round(2 + np.sin(np.arange(12) / 3), 2)


def stormy(folder, header, row):
    times = [START + timedelta(hours=3 * n) for n in range(len(HS))]
    epoch = [(each - datetime(1970, 1, 1)).total_seconds() for each in times]
    rows = [
        row.format(t=t, hs=hs, s=s, ms=1000 * s, day=s / 86400 + 25569, h=3 * n, cm=100 * hs)
        for n, (t, hs, s) in enumerate(zip(times, HS, epoch, strict=True))
    ]
    return read_storm(saved(folder, "\n".join([header, *rows])), STORM)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,hs,tp", "{t:%Y%m%d%H},{hs},8"),
        ("time [h],hs,tp", "{t:%Y%m%d%H%M%S},{hs},8"),
        ("date,time,hs,tp", "{t:%Y%m%d},{t:%H%M},{hs},8"),
        ("time,hs,tp", "{s:.0f},{hs},8"),
        ("time,hs,tp", "{ms:.0f},{hs},8"),
        ("time,hs,tp", "{day},{hs},8"),
        ("time,hs,tp", "{h}:00,{hs},8"),
        ("YEAR M D H HS TP", "{t:%Y %m %d %H} {hs} 8"),
        ("YYYY,MM,DD,hh,Hs [m],Tp [s]", "{t:%Y,%m,%d,%H},{hs},8"),
        ("YYYY MM DD hh WD WVHT DPD TIDE", "{t:%Y %m %d %H} 250 {hs} 8"),
        ("#hs;m;height\n#hs_sea;m;wind sea\ntime,hs_sea,hs,tp,tp_swell", "{t},0.5,{hs},8,14"),
        ("year,month,day,hour,hs [cm],tp", "{t.year}.00,{t.month}.00,{t.day}.00,{t.hour}.00,{cm:.0f},8"),
        ("valid_time,latitude,longitude,shww,swh,mwp,pp1d", "{t},54.5,3,0.5,{hs},6,8"),
        ("time,VHM0_SW1,VHM0,VTPK", "{t},0.5,{hs},8"),
        ("time [hours since 2000-01-01],hs,tp", "{h},{hs},8"),
        ("time,Significant height of combined wind waves and swell,Peak wave period", "{t},{hs},8"),
    ],
)
def test_a_hindcast_is_read_in_any_layout(tmp_path, header, row):
    storm = stormy(tmp_path, header, row)
    np.testing.assert_allclose([storm.start, storm.significant_height], [10800 * np.arange(12), HS], atol=1e-3)
    assert set(storm.peak_period) == {8}


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        ("time,hs,tp", "{h},{hs},8", r"no unit of time.*time \[h\].*time \[day\]"),
        ("time [h],hs,tp", "{s:.0f},{hs},8", "no storm"),
        ("time,hs_swell,tp", "{t},{hs},8", "whole sea"),
        ("time,site,hs,tp", "{t},1,{hs},8\n{t},2,1,7", "more than one series"),
        ("Heights are in feet\ntime,hs,tp", "{t},{hs},8", "names feet"),
        ("# time: hours since 2000-01-01\ntime,hs,tp", "{h},{hs},8", "names hours"),
        ("time,Hs (swell) [m],tp", "{t},{hs},8", "height_column"),
    ],
)
def test_a_doubtful_storm_is_refused(tmp_path, header, row, said):
    with pytest.raises(InputError, match=said):
        stormy(tmp_path, header, row)


@pytest.mark.parametrize(
    ("header", "row", "keys"),
    [
        ("timestamp,p [kPa]", "{t:%Y%m%d%H%M%S},{p}", {}),
        ("Time (mm:ss),p [kPa]", "{t:%M:%S},{p}", {}),
        ("time,p [kPa]", "{t:%M:%S}.0,{p}", {}),
        ("time;site;p;Eenheid", "{n};A1;{p};kPa", {"unit": "kPa"}),
        ("# Pressures are in kPa\ntime,pressure", "{n},{p}", {"unit": "kPa"}),
        ("time,WG1", "{n},{p}", {"column": "WG1", "unit": "kPa"}),
        ("time,Air pressure [hPa],p [kPa]", "{n},1013,{p}", {}),
        ("# Probe 0 (1 0 -8)\n# Probe 1 (2 0 -8)\n#  Probe  0  1\n#  Time", " {n} {p} 1", {"column": 2, "unit": "kPa"}),
        ("# Probe 0 (1 0 -8)\n# Probe 1 (2 0 -8)\n#  Time  0  1", " {n} 1 {p}", {"column": "Probe 1", "unit": "kPa"}),
    ],
)
def test_a_record_is_read_in_any_layout(tmp_path, header, row, keys):
    record = logged(tmp_path, header, row, **keys)
    assert record.step == pytest.approx(1) and record.values == pytest.approx(1000 * KPA)


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        ("time,wind_speed", "{n},{p}", 'column = "wind_speed"$'),
        ("time;site;p;Eenheid", "{n};A1;{p};kPa", 'unit = "kPa"$'),
        ("time,pressure", "{n} s,{p} kPa", "unit in the heading"),
        ("time,surface elevation [m]", "{n},{dbar}", "wave.quantity"),
        ("time,p [kPa]", "{t:%M:%S},{p}", "minutes and seconds"),
        ("scan,p [kPa]", "{n},{p}", "known name for the time"),
        ("* a scan every 0.25 s", "{n} {p}", "may count the samples"),
        ("time,gauge,p [kPa]", "{n},1,{p}\n{n},2,80", "more than one series"),
        ("# missing value: 80.0\ntime,p [kPa]", "{n},{p}", "marks a missing value"),
    ],
)
def test_a_doubtful_record_is_refused(tmp_path, header, row, said):
    with pytest.raises(InputError, match=said):
        logged(tmp_path, header, row)


@pytest.mark.parametrize(("amplitude", "marker"), [(6000, -9999), (15000, -9999), (900, -999), (1, 9.96921e36)])
def test_a_marker_among_the_waves_is_found(tmp_path, amplitude, marker):
    values = np.round(amplitude * np.sin(np.arange(200) * np.pi / 20), 1)
    values[[50, 51]] = marker
    path = saved(tmp_path, "t [s],p [Pa]\n" + "\n".join(f"{n / 4},{each}" for n, each in enumerate(values)))
    with pytest.raises(InputError, match=r"line 52.*marks a missing value"):
        read_record(path, Wave(theory="record", quantity="bed_pressure"), WATER)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("n,x,y,depth", "1,{e},{n},{d}"),
        ("Chainage (m),Depth (m),Depth_QC", "{x},{d},1"),
        ("Survey of the 24 inch line, 2021\nKP,Depth", "{kp},{d}"),
    ],
)
def test_a_survey_is_read_in_any_layout(tmp_path, header, row):
    profile = surveyed(tmp_path, header, row)
    np.testing.assert_allclose([profile.distance - profile.distance[0], profile.level], [X - X[0], -DEPTH], atol=1e-6)


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        ("Distance,Depth (ft)", "{x},{ft}", "names ft.*route.distance_unit"),
        ("Accuracy of depth: cm\nDistance [m],Depth", "{x},{d}", "names cm.*route.vertical_unit"),
        ("Distance [m],Depth_QC", "{x},1", "vertical_column"),
        ("x,Depth", "{e},{d}", "distance_column"),
        ("Depths are in feet\nDistance [m],Depth", "{x},{ft}", 'vertical_unit = "feet"$'),
        ("Route KP,Depth", "{kp},{d}", 'distance_column = "Route KP"\n    distance_unit = "km"$'),
        ("Time,Depth", "{x},{d}", "distance_column"),
    ],
)
def test_a_doubtful_survey_is_refused(tmp_path, header, row, said):
    with pytest.raises(InputError, match=said):
        surveyed(tmp_path, header, row)


def profile_in(path, **keys):
    return read_profile(path, Route(profile=path, soil_stiffness=1e6, **keys))


def test_degrees_are_measured_on_the_ellipsoid(tmp_path):
    """At 45° a degree is 111,132 m of latitude, and 78,847 m of longitude."""
    rows = [f"{45 + n * 1e-5:.6f},{-3 + n * 1e-5:.6f},20" for n in range(-50, 51)]
    profile = profile_in(saved(tmp_path, "\n".join(["Lat (deg),Lon (deg),Depth (m)", *rows])))
    assert profile.distance[-1] == pytest.approx(np.hypot(111.132, 78.847), rel=1e-5)


def test_a_unit_that_cannot_be_decoded_is_not_taken_as_si(tmp_path):
    path, keys = tmp_path / "gbk.csv", {"distance_column": 1, "vertical_column": 2, "vertical": "level"}
    path.write_bytes("里程（m）,高程（厘米）\n0,0\n1,2\n2,4\n".encode("gbk"))
    with pytest.raises(InputError, match="UTF-8"):
        profile_in(path, **keys)
    assert profile_in(path, distance_unit="m", vertical_unit="cm", **keys).level[-1] == 0.04


def formatted(folder, rows, *formats):
    def change(book):
        for cells in book.active.iter_rows(min_row=2):
            for cell, number_format in zip(cells, formats, strict=True):
                cell.number_format = number_format
        book.calculation = None

    return workbook(folder, rows, change)


def test_a_workbooks_formats_count(tmp_path):
    in_feet = formatted(tmp_path, [("Distance", "Level"), (0, -10), (4, -11), (8, -12)], '0" ft"', "0.0\\ \\f\\t")
    with pytest.raises(InputError, match="number format in ft"):
        profile_in(in_feet)
    for number_format in ("[h]:mm", "h:mm"):
        rows = [("Time", "Hs", "Tp"), *((n / 4, 2, 8) for n in range(9))]
        assert read_storm(formatted(tmp_path, rows, number_format, "0", "0"), STORM).start[-1] == 2 * 86400
    for heading, value, number_format in (("layer.1.porosity [%]", 0.4, "0%"), ("layer.1.porosity [%]", 40, '0"%"')):
        (changes,) = read_cases(formatted(tmp_path, [(heading,), (value,)], number_format))
        assert pipe_case().with_values(changes).layer[0].porosity == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("# normalised to unit area\nf [Hz],S\n0.1,3\n0.2,7\n0.3,0", "normalised"),
        ("f [Hz],S/m0\n0.1,3\n0.2,7\n0.3,0", "normalised"),
        ("# Vessel response\nf [Hz],S [m2/Hz]\n0.1,3\n0.2,7\n0.3,0", "response"),
        ("# in cm2/Hz\nf [Hz],S\n0.1,3\n0.2,7\n0.3,0", "names cm2"),
        (
            "#YY MM DD hh mm " + " ".join(f"{n / 100:.3f}" for n in range(2, 40)) + "\n2021 02 11 00 40" + " 47" * 38,
            "directions",
        ),
    ],
)
def test_what_is_no_density_is_refused(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        read_spectrum(saved(tmp_path, text), None)


@pytest.mark.parametrize("typed", ["0.85 mt/m3", "0.85 gr/cc", "0.85 kg/L", "850 kilograms/metre^3", "0.85 tonnes/m3"])
def test_a_typed_unit_means_what_engineers_mean(typed):
    assert Pipe(contents_density=typed).contents_density == pytest.approx(850)


@pytest.mark.parametrize(("typed", "nearest"), [("200 mPa", "MPa"), ("200 Gpa", "GPa"), ("2e6 at", "atm")])
def test_any_other_abbreviation_is_refused_with_the_nearest(typed, nearest):
    with pytest.raises(InputError, match=f'Did you mean "{nearest}"'):
        Pipe(youngs_modulus=typed)


def under_record(folder, time, elevation, **keys):
    np.savetxt(folder / "eta.csv", np.column_stack([time, elevation]), "%.6f", ",", header="t [s],eta [m]", comments="")
    wave = {"theory": "record", "quantity": "elevation", "file": folder / "eta.csv"} | keys
    return mudline.run(
        pipe_case(wave=wave).with_values({"layer.1.hydraulic_conductivity": 1e-6, "layer.1.saturation": 0.98})
    )


def test_no_filter_takes_the_signal_in_silence(tmp_path):
    time = np.arange(0, 10800, 30.0)
    tsunami = 0.5 * np.sin(2 * np.pi * time / 1080) + 0.03 * np.sin(time / 20)
    with pytest.raises(InputError, match=r'longest_period.*"3 h"'):
        under_record(tmp_path, time, tsunami)
    solved = under_record(tmp_path, time, tsunami, longest_period="3 h")
    assert solved.results["bed_pressure_std"] == pytest.approx(solved.case.water.unit_weight * tsunami.std(), rel=0.02)
    assert "takes out" in " ".join(under_record(tmp_path, time, tsunami, longest_period="5 min").warnings)
    with pytest.raises(InputError, match="longest_period"):
        under_record(tmp_path, 12 * time, np.round(np.sin(12 * time / 7100), 2))


def test_a_calm_start_does_not_feel_the_records_end(tmp_path):
    time = np.arange(0, 3600, 15.0)
    rising = np.sin(2 * np.pi * (time - 2000) / 1280) * np.clip((time - 2000) / 800, 0, 1) ** 2  # it ends on a crest
    history = under_record(tmp_path, time, rising, longest_period="inf").tables["uplift_history"]
    assert history["time"][0] == 0
    assert np.abs(history["uplift"][history["time"] < 1500]).max() < 0.01 * np.abs(history["uplift"]).max()


def test_a_mesh_is_never_read_in_part_without_a_word(tmp_path):
    part = "*Part, name={}\n*Node\n1,0,0\n2,1,0\n3,0,1\n*Element, type=CPE3\n1,1,2,3\n"
    whole = (
        f"*PARAMETER\na = 1\n{part.format('A')}*End Part\n{part.format('B')}*End Part\n*Instance, name=I, "
        "part=A\n*End Instance"
    )
    assert '"B"' in read_mesh(saved(tmp_path, whole, "a.inp")).doubts[0]
    for text, name, said in (
        (part.format("A"), "a.inp", "cut off"),
        (whole + "\n*EL\n", "a.inp", "too short"),
        ("", "a.med", 'gmsh "a.med" -0'),
    ):
        with pytest.raises(InputError, match=said):
            read_mesh(saved(tmp_path, text, name))


def test_gmshs_repeated_sections_and_partitions_are_joined(tmp_path):
    text = (
        '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n2 1 "sand"\n2 2 "_part{1}_physical{1}_dim{2}"\n'
        '2 3 "_part{2}_physical{1}_dim{2}"\n$EndPhysicalNames\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 1 1 0\n'
        "$EndNodes\n$Elements\n1\n1 2 2 2 1 1 2 3\n$EndElements\n$Elements\n1\n2 2 2 3 1 2 4 3\n$EndElements\n"
    )
    assert list(read_mesh(saved(tmp_path, text, "a.msh")).regions["sand"]) == [0, 1]
