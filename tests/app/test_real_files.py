"""Files as loggers, surveyors and spreadsheets write them: each is read right, or refused with the true cause."""

import gzip
import re
import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from cases import seabed_case

import mudline
from mudline import InputError
from mudline.model import Route, Water, Wave
from mudline.readers.profiles import read_profile
from mudline.readers.records import read_record
from mudline.readers.spectra import read_spectrum
from mudline.readers.storms import read_storm
from mudline.readers.tables.files import read_table

WATER, STORM = Water(depth=8), Wave(theory="storm")
KPA = np.round(80 + 3 * np.sin(np.arange(60) * 0.8), 2)
START = datetime(2022, 1, 31, 23, 59, 30)
X = np.arange(900, 1500, 5)
DEPTH = np.round(20 + np.sin(X / 30), 3)


def saved(folder, text, name="data.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def logged(folder, header, row, **keys):
    rows = [row.format(n=n, p=p, dbar=p / 10, t=START + timedelta(seconds=n)) for n, p in enumerate(KPA)]
    path = saved(folder, "\n".join([header, *rows]))
    return read_record(path, Wave(theory="record", quantity="bed_pressure", **keys), WATER)


def surveyed(folder, header, row, **keys):
    rows = [
        row.format(
            x=x, kp=x / 1000, d=d, ft=d / 0.3048, e=5e5 + 0.8 * x, n=6e6 - 0.6 * x, comma=f"{d:.3f}".replace(".", ",")
        )
        for x, d in zip(X, DEPTH, strict=True)
    ]
    path = saved(folder, "\n".join([header, *rows]))
    return read_profile(path, Route(profile=path, soil_stiffness=1e6, **keys))


def workbook(folder, rows, change=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


def with_xml_changed(path, pattern, new):
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    with zipfile.ZipFile(path, "w") as book:
        for name, content in parts.items():
            book.writestr(name, re.sub(pattern, new, content))
    return path


LOGGERS = {
    "numbers above": ("Serial,4471\nLat,Lon\n54.1,3.2\ntime [s],p [kPa]", "{n},{p}"),
    "calibration above": ("point,gain\n1,0.5\n2,0.7\n3,0.9\ntime [s],p [kPa]", "{n},{p}"),
    "TOA5": ('"TOA5","a","CR300","7"\n"TIMESTAMP","RECORD","Press"\n"TS","RN","dbar"\n"","","Avg"', '"{t}",{n},{dbar}'),
    "HOBO": (
        'Plot Title: 1\n"#","Date Time, GMT-05:00","Abs Pres, kPa (LGR S/N: 5)","Temp, °F (LGR S/N: 5)","Stopped"',
        "{n},{t:%m/%d/%y %I:%M:%S %p},{p},55.1,",
    ),
    "flags": ("time,pressure (kPa),QC flag", "{n},{p},1,ok"),
    "month first": ("time;p_kPa", "{t:%B %d, %Y %H:%M:%S};{p}"),
    "unpadded": ("time,p_kPa", "{t.year}-{t.month}-{t.day} {t.hour}:{t.minute}:{t.second},{p}"),
    "short year first": ("time,p_kPa", "{t:%y/%m/%d %H:%M:%S},{p}"),
    "time before date": ("Time,Date,p_kPa", "{t:%H:%M:%S},{t:%d-%b-%Y},{p}"),
    "calendar": ("Year,Month,Day,Hour,Minute,Second,p_kPa", "{t:%Y,%m,%d,%H,%M,%S},{p}"),
    "one heading for both": ("time  pressure(kPa)", "{t} {p}"),
    "words in headings": ("Elapsed time (s)   Sea pressure (kPa)", "{n} {p}"),
    "two clocks": ("Time,Elapsed (s),p [KPA]", "{t},{n},{p}"),
}


@pytest.mark.parametrize("logger", LOGGERS)
def test_a_loggers_layout_is_read(tmp_path, logger):
    record = logged(tmp_path, *LOGGERS[logger])
    assert record.step == pytest.approx(1) and not record.doubts
    np.testing.assert_allclose(record.values, 1000 * KPA)


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        ("time,pressure", "{n},{dbar}", "has a mean of 8.*wave.unit"),
        ("time,pressure [Pa]", "{n},{p}", "has a mean of 80"),
        ("time,pressure [counts]", "{n},{p}", "counts"),
        ("time,p\ns,glorps", "{n},{p}", "glorps"),
        ("sample,p [kPa]", "{n},{p}", "time_column"),
        ("time [s],elapsed [ms],p [kPa]", "{n},{n},{p}", "disagree"),
        ("time,p [kPa]", "{n}00,{p}", "time \\[ms\\]"),
        ("time,p1 [kPa],p2 [kPa]", "{n},{p},{p}", "wave.column"),
        ("time,p [kPa]", "{n},{n},{p}", "2 headings over 3"),
    ],
)
def test_a_record_is_never_guessed_at(tmp_path, header, row, said):
    with pytest.raises(InputError, match=said):
        logged(tmp_path, header, row)


def test_the_tide_is_taken_out_and_the_result_says_what_was_read(tmp_path):
    time = np.arange(0, 6 * 3600, 2.0)
    pressure = 100 + 12 * np.sin(time / 7100 + 1) + 2 * np.sin(2 * np.pi * time / 9)
    np.savetxt(
        tmp_path / "bed.csv", np.column_stack([time, pressure]), "%.4f", ",", header="t [s],p [kPa]", comments=""
    )
    wave = {"theory": "record", "quantity": "bed_pressure", "file": tmp_path / "bed.csv"}
    waves, with_tide = (
        mudline.run(seabed_case(wave=wave | keys, model="potential")) for keys in ({}, {"longest_period": "inf"})
    )
    assert waves.results["bed_pressure_std"] == pytest.approx(2000 / np.sqrt(2), rel=1e-3)
    assert waves.results["bed_pressure_max"] == pytest.approx(2000, rel=0.02)
    assert with_tide.results["bed_pressure_std"] > 2000
    assert re.search(r'bed.csv, lines 2 to 10801.*"t \[s\]".*"p \[kPa\]", in kPa', waves.findings[-1])
    too_deep = seabed_case(wave=wave, model="potential", water={"depth": 20})
    assert "water.depth = 20 m gives" in mudline.run(too_deep).warnings[-1]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("KP,Depth of Burial,Water Depth,Pipe level", "{kp},1.2,{d},3"),
        ("Easting,Northing,Depth", "{e},{n},{d}"),
        ("X (m),Y (m),Z (ft.)", "{e},{n},-{ft}"),
        ("KP,Distance cross course,Seabed depth", "{kp},0.5,{d}"),
        ("Distance;Depth", "{x};{comma}"),
        ("Distance,Depth", '"{x:,}",{d}'),
    ],
)
def test_a_survey_is_read(tmp_path, header, row):
    profile = surveyed(tmp_path, header, row)
    np.testing.assert_allclose([profile.distance - profile.distance[0], profile.level], [X - X[0], -DEPTH], atol=1e-6)


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        ("KP,Depth of cover", "{kp},{d}", "seabed's own"),
        ("KP,Seabed,Depth of Burial", "{kp},{d},1", '"Seabed".*level or a depth'),
        ("KP,Depth 2019,Depth 2021", "{kp},{d},{d}", "vertical_column"),
        ("Easting,Depth", "{e},{d}", "distance_column"),
        ("KP,Depth", "{x},{d}", "distance_unit"),
        ("KP,Depth (brasses)", "{kp},{d}", "brasses.*vertical_unit"),
    ],
)
def test_a_survey_is_never_guessed_at(tmp_path, header, row, said):
    with pytest.raises(InputError, match=said):
        surveyed(tmp_path, header, row)


def test_semicolons_settle_three_decimals_after_a_comma(tmp_path):
    with pytest.raises(InputError, match="decimals or thousands"):
        read_table(saved(tmp_path, "a\tb\n12,000\t1\n13,000\t2")).numbers(0)
    assert list(read_table(saved(tmp_path, "a;b\n12,000;1,500\n13,000;1,250")).numbers(0)) == [12, 13]
    assert list(read_table(saved(tmp_path, "a;b\n12.000;1,5\n13.000;1,25")).numbers(0)) == [12000, 13000]


@pytest.mark.parametrize(
    ("header", "scale"),
    [("f,Radar spectrum (m2/Hz)", 1), ("f,S(f)", 1), ("f,E [ft²·s]", 0.3048**2), ("f,S_cm2_Hz", 1e-4)],
)
def test_a_spectrums_unit_is_read(tmp_path, header, scale):
    assert read_spectrum(saved(tmp_path, f"{header}\n0.1,2\n0.2,3"), None).density == pytest.approx(
        [2 * scale, 3 * scale]
    )


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("f,Amplitude", "Amplitudes"),
        ("f,S (m)", "Amplitudes"),
        ("f,E (m2)", "variances"),
        ("f,Normalised density", "normalised"),
        ("f,S (m2/Hz/deg)", "directional"),
        ("f,S", "peaks at exactly 1"),
        ("f (cpd),S (m2/Hz)", "cpd"),
    ],
)
def test_what_is_no_density_is_refused(tmp_path, header, said):
    rows = "".join(f"\n0.{n},{1 - abs(n - 5) / 5}" for n in range(1, 10))
    with pytest.raises(InputError, match=said):
        read_spectrum(saved(tmp_path, header + rows), None)


def test_a_density_of_9_999_is_no_marker(tmp_path):
    text = "#YY MM DD hh mm Sep_Freq < spec_1 (freq_1) >\n2024 01 01 01 40 9.999 9.999 (0.1) 1.0 (0.2)"
    assert read_spectrum(saved(tmp_path, text), None).density[0] == 9.999


def test_a_storm_in_capitals_and_feet(tmp_path):
    storm = read_storm(saved(tmp_path, "TIME (HRS),HS (FT),TP (SEC),HS FLAG\n0,10,8,1\n3,20,9,1"), STORM)
    assert (list(storm.start), list(storm.significant_height)) == ([0, 10800], pytest.approx([3.048, 6.096]))


def test_a_workbook_is_read_as_a_person_sees_it(tmp_path):
    def awkward(book):
        book.active.merge_cells("B2:B4")
        book.active["XFD1048576"].number_format = "0.00"
        hidden = book.create_sheet("old")
        hidden.sheet_state = "hidden"
        for n in range(9):
            hidden.append([n, n])

    path = workbook(tmp_path, [["x", "z"], [1, 7], [2], [3], [4, 8]], awkward)
    assert list(read_table(path).numbers(1)) == [7, 7, 7, 8]
    assert len(read_table(with_xml_changed(path, rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B3"')).lines) == 4


@pytest.mark.parametrize("stored", [b"<v />", b"<v>0</v>"])
def test_a_formula_with_no_stored_value_is_refused_by_its_cell(tmp_path, stored):
    path = workbook(tmp_path, [["x", "z", "w"], [1, 7, 1], [2, "=B2+1", 1], [3, 9, 1]])
    table = read_table(with_xml_changed(path, rb"<v ?/>|<v></v>", stored))
    assert list(table.numbers(0)) == [1, 2, 3]
    with pytest.raises(InputError, match="cell B3 holds a formula"):
        table.numbers(1)
    assert list(read_table(with_xml_changed(path, re.escape(stored), b"<v>8</v>")).numbers(1)) == [7, 8, 9]


@pytest.mark.parametrize(
    ("content", "said"),
    [(b"1,2\n" * 4 * 10**6, "1,000,000 rows"), (b"1," * 10**6, "columns"), ((b"1," * 2000 + b"\n") * 9, "columns")],
    ids=range(3),
)
def test_a_table_past_a_limit_is_refused(tmp_path, content, said):
    (tmp_path / "big.csv.gz").write_bytes(gzip.compress(content, 1))
    with pytest.raises(InputError, match=said):
        read_table(tmp_path / "big.csv.gz")
