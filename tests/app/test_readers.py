import gzip
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from cases import seabed_case

import mudline
from mudline import InputError
from mudline.analytic.waves.irregular import peak_period, significant_height
from mudline.model import Water, Wave
from mudline.readers.records import read_record
from mudline.readers.spectra import read_spectrum
from mudline.readers.tables.files import read_table

HISTORICAL = """YYYY MM DD hh   .100   .200   .300
1998 03 01 00    .00   1.00    .00
1998 03 01 01    .50   2.00    .50
1998 03 01 02   9.00 999.00    .50
"""
LAYOUTS = {
    "four-digit years": HISTORICAL,
    "two-digit years": HISTORICAL.replace("YYYY", "YY").replace("1998", "98"),
    "minutes": "#YY  MM DD hh mm .1000 .2000 .3000\n#yr  mo dy hr mn\n"
    "1998 03 01 01 00 0.50 2.00 0.50\n1998 03 01 02 00 9 MM 1\n",
    "real time": "#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) spec_3 (freq_3) ... >\n"
    "1998 03 01 02 00 0.2 9.000 (0.100) 999.00 (0.200) 0.500 (0.300)\n"
    "1998 03 01 01 00 9.999 0.500 (0.100) 2.000 (0.200) 0.500 (0.300)\n",
}
VALUES = np.round(np.sin(np.arange(40)), 3)
START = datetime(2021, 3, 4, 23, 59, 50)


def saved(folder, text, name="data.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def record_text(header="time,level", row="{t},{v}"):
    rows = [
        row.format(t=0.5 * n, v=v, cm=round(100 * v, 1), ms=500 * n, n=n, date=START + timedelta(seconds=n / 2))
        for n, v in enumerate(VALUES)
    ]
    return "\n".join([header, *rows]) + "\n"


def read(path, **keys):
    return read_record(
        path, Wave(theory="record", **({"quantity": "elevation"} | keys)), Water(depth=10, density=10000 / 9.81)
    )


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_buoy_layout_gives_the_highest_complete_sea(tmp_path, layout, zipped):
    data = LAYOUTS[layout].encode()
    (tmp_path / "buoy").write_bytes(gzip.compress(data) if zipped else data)
    spectrum = read_spectrum(tmp_path / "buoy", None)
    assert spectrum.record == "1998-03-01T01:00" and "missing values" in spectrum.doubts[0]
    assert (significant_height(spectrum), peak_period(spectrum)) == pytest.approx((2, 5))


def test_the_result_says_which_record_was_used(tmp_path):
    wave = {"theory": "spectrum", "file": saved(tmp_path, HISTORICAL)}
    assert mudline.run(seabed_case(wave=wave)).to_dict()["case"]["wave"]["record"] == "1998-03-01T01:00"
    chosen = mudline.run(seabed_case(wave=wave | {"record": "1998-03-01 01:00+01:00"}))
    assert "1998-03-01T00:00 UTC: significant height 1.265 m" in " ".join(str(chosen).split())


@pytest.mark.parametrize(
    ("text", "record", "said"),
    [
        (HISTORICAL, "1998-03-01T02:00", "line 4, has missing values"),
        (HISTORICAL, "1998-03-01T00:20", 'nearest is "1998-03-01T00:00"'),
        (HISTORICAL[:-8], None, "line 4.*2 densities for 3"),
        (LAYOUTS["real time"][:-15], None, "line 3"),
        ("#YY MM DD hh mm WDIR WSPD\n2020 01 01 00 00 200 5.0", None, "line 1.*other measurements"),
        ("f,S\n0.1,1\n0.2,-1", None, "line 3: the density is negative"),
        ("f,S\n0.1,1\n0.2,1\n0.1,2", None, "line 4: the frequency is a repeat"),
        ("f,S\nn/a,1\n0.2,1\n0.3,2", None, "line 2.*not a number"),
        ("f,S\n0.1,1\n#DIV/0!,1\n0.3,2", None, "line 3.*not a number"),
        ("period,S\n5,1\n10,1", None, "not one frequency"),
        ("0.1 0\n0.2 0", None, "no waves"),
    ],
)
def test_a_bad_spectrum_is_refused_by_line(tmp_path, text, record, said):
    with pytest.raises(InputError, match=said):
        read_spectrum(saved(tmp_path, text), record)


@pytest.mark.parametrize(
    "text",
    [
        "0.1 0.5\n0.2 2\n0.3 0.5",
        "PipeInSoil 4, 2020\n\nS (m2/Hz);Frequency (Hz)\n0,5;0,3\n;\n2;0,2\n0,5;0,1\n",
        "f [Hz]\tE [cm^2/Hz]\n0.1\t5000\n0.2\t20000\n0.3\t5000",
        "omega [rad/s],S [m2 s/rad]\n"
        + "\n".join(f"{2 * np.pi * f},{s / (2 * np.pi)}" for f, s in [(0.1, 0.5), (0.2, 2), (0.3, 0.5)]),
    ],
)
def test_plain_tables_of_one_spectrum_agree(tmp_path, text):
    spectrum = read_spectrum(saved(tmp_path, text), None)
    np.testing.assert_allclose([spectrum.frequency, spectrum.density], [[0.1, 0.2, 0.3], [0.5, 2, 0.5]])


@pytest.mark.parametrize(
    "text",
    [
        record_text(),
        record_text("time,level,remark", "{t},{v},calm"),
        record_text("", "{t}   {v}"),
        record_text("# time (s) level (cm)", "{t} {cm}"),
        record_text("Gauge 3\n\nTime;Level\ns;cm", "{t};{cm};").replace(".", ","),
        record_text("time_ms\tlevel_m", "{ms}\t{v}"),
        record_text("when,level", '"{date:%Y-%m-%dT%H:%M:%S.%f}Z","{v}"'),
        record_text("date time level", "{date:%d.%m.%Y %H:%M:%S.%f} {v}"),
        record_text("time,level", "{date:%m/%d/%Y %I:%M:%S.%f %p},{v}"),
        record_text("time,level", "{date:%H:%M:%S.%f},{v}"),
        "\n".join(record_text("").splitlines()[::-1]),
    ],
    ids=range(11),
)
def test_a_record_reads_the_same_however_it_was_saved(tmp_path, text):
    record = read(saved(tmp_path, text))
    assert record.step == pytest.approx(0.5)
    np.testing.assert_allclose(record.values, VALUES)


def test_a_workbook_reads_as_its_text_would(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Gauge"],
        [],
        ["time", "level"],
        *([START + timedelta(seconds=n / 2), v] for n, v in enumerate(VALUES)),
    ]:
        book.active.append(row)
    book.save(tmp_path / "data.xlsx")
    record = read(tmp_path / "data.xlsx")
    assert record.step == pytest.approx(0.5) and list(record.values) == list(VALUES)


def test_a_column_and_its_unit_are_chosen(tmp_path):
    path = saved(tmp_path, record_text("n,time,p.mbar,head", "{n},{t},{cm},{v}"))
    for keys in ({"column": "P.MBAR"}, {"column": 3, "unit": "hPa"}, {"column": "head", "unit": "m"}):
        np.testing.assert_allclose(read(path, quantity="bed_pressure", **keys).values, 10000 * VALUES)
    for keys, said in (
        ({}, "wave.column is missing"),
        ({"column": "haed"}, 'Did you mean "head"'),
        ({"column": "p.mbar", "unit": "kPa"}, "is in mbar"),
        ({"column": "head", "unit": "kg"}, "wave.unit"),
    ):
        with pytest.raises(InputError, match=said):
            read(path, quantity="bed_pressure", **keys)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("", "line 13: there is a gap"),
        ("4.5,0.1", "line 12: the time repeats"),
        ("5.15,0.1", "line 12: the sampling is uneven"),
        ("5.04,0.1", "line 12: the sampling is uneven"),
        ("5.0,", 'line 12: "level" has no value'),
        ("5.0,NaN", "line 12.*not a number"),
        ("5.0,-999", "line 12.*missing value"),
        ("5.0,0,1", "line 12: there are 3 values"),
        ('5.0,"0,1"', "line 12.*mixes decimal"),
        ('5.0,"1,234"', "line 12.*decimals or thousands"),
    ],
)
def test_a_flaw_in_a_record_is_named_by_its_line(tmp_path, line, said):
    lines = record_text().split("\n")
    lines[11] = line
    with pytest.raises(InputError, match=said):
        read(saved(tmp_path, "\n".join(lines)))


def test_a_file_is_found_beside_its_case(tmp_path, command):
    (tmp_path / "job").mkdir()
    saved(tmp_path / "job", HISTORICAL, "buoy.txt")
    text = 'analysis = "seabed"\nwater.depth = 10\nsolver.model = "potential"\nlayer = [{thickness = 5}]\n'
    text += '[wave]\ntheory = "spectrum"\n'
    saved(tmp_path / "job", text + 'file = "buoy.txt"\nrecord = 1998-03-01T00:00:00', "found.toml")
    saved(tmp_path / "job", text + 'file = "absent.txt"', "lost.toml")
    assert command("run", "job/found.toml", "--json")[0] == 0
    code, _, error = command("run", "job/lost.toml")
    assert code == 2 and "wave.file" in error and "absent.txt" in error


def test_a_raised_power_is_not_read_as_more_digits(tmp_path):
    (path := tmp_path / "table.csv").write_text("f,S\n0.1,５\n0.2,10³\n0.3,2\n", encoding="utf-8")
    with pytest.raises(mudline.InputError, match="line 3"):
        read_table(path).numbers(1)
