"""Long-term currents and seas, as people save them."""

import tomllib

import numpy as np
import openpyxl
import pytest

from mudline import InputError
from mudline.model.beam.fatigue import Fatigue
from mudline.readers.climate import seas

CURRENTS = {
    "fractions": "speed [m/s],probability\n0.1,0.5\n0.3,0.3\n0.5,0.2\n",
    "percentages": "Current (cm/s);Occurrence (%)\n10;50,0\n30;30,0\n50;20,0\nTotal;100,0\n",
    "percent signs": "Uc [m/s],share\n0.1,50%\n0.3,30%\n0.5,20%\n",
    "counts": "Site 4, 1 m above the bed\nspeed m/s\tcount\n0.1\t250\n0.3\t150\n0.5\t100\n",
    "hours": "current,hours per year\n0.1,4383\n0.3,2629.8\n0.5,1753.2\n",
    "classes": "speed [m/s],percent,cumulative %\n0.0-0.2,50,50\n0.2 – 0.4,30,80\n0.4 to 0.6,20,100\n",
    "bounds": "speed from [m/s],speed to [m/s],count,%\n0,0.2,5,50\n0.2,0.4,3,30\n0.4,0.6,2,20\n",
    "from and to": "speed from,to,frequency\n0,0.2,0.5\n0.2,0.4,0.3\n0.4,0.6,0.2\n",
    "knots": "No,speed [kn],probability\n1,0.194384,0.5\n2,0.583153,0.3\n3,0.971922,0.2\n",
    "remarks": "Speed (m/s),Occurrence (%),Remarks\n0.1,50,ok\n0.3,30,ok\n0.5,20,ok\n",
    "title": "Site 4: current in cm/s\ncurrent [cm/s],probability\n10,0.5\n30,0.3\n50,0.2\n",
    "record": "time [h],speed [m/s],direction [deg]\n"
    + "".join(f"{n},{u},{7 * n}\n" for n, u in enumerate([0.1, -0.1, 0.3, 0.1, -0.5, 0.3, 0.1, 0.5, -0.3, 0.1])),
    "parts": "date,u [m/s],v [m/s]\n"
    + "".join(
        f"2020-01-{n + 10} 00:00,{0.6 * u},{-0.8 * u}\n" for n, u in enumerate([0.1] * 5 + [0.3] * 3 + [0.5] * 2)
    ),
    "uneven steps": "time [h],current [m/s]\n0,0.1\n2.5,0.1\n5,0.3\n6,0.3\n7,0.3\n8,0.5\n9,0.5\n",
    "one column": "speed [cm/s]\n" + "10\n" * 25 + "30\n" * 15 + "50\n" * 10,
}
SEAS = {
    "list": "Hs [m],Tp [s],probability\n1,6,0.5\n1,8,0.2\n2,8,0.2\n2,10,0.06\n3,10,0.04\n",
    "list of counts": "Tp,Hm0,Tz,Count\n6,1,4.7,50\n8,1,6.2,20\n8,2,6.2,20\n10,2,7.8,6\n10,3,7.8,4\n",
    "matrix": "Hs \\ Tp,6,8,10\n1,0.5,0.2,0\n2,0,0.2,0.06\n3,0,0,0.04\n",
    "empty corner": "Hs down and Tp across\n,6,8,10\n1,500,200,\n2,,200,60\n3,,,40\n",
    "totals": "Scatter (%)\nHs (m)/Tp "
    "(s);5-7;7-9;9-11;Sum\n0,5-1,5;50;20;-;70\n1,5-2,5;-;20;6;26\n2,5-3,5;-;-;4;4\nSum;50;40;10;100\n",
    "two heading rows": ",Tp [s],,\nHs [m],6,8,10\n3,,,4\n2,,20,6\n1,50,20,\n",
    "label row below": "Tp [s],6,8,10\nHs [m]\n1,50,20,0\n2,0,20,6\n3,0,0,4\n",
    "label column": ",,Tp [s]\n,,6,8,10\nHs [m],1,50,20,0\n,2,0,20,6\n,3,0,0,4\n",
    "bounds": "Tp [s] across\nHs from,Hs to,6,8,10\n0.5,1.5,50,20,0\n1.5,2.5,0,20,6\n2.5,3.5,0,0,4\n",
    "feet": "Hs [ft] / Tp [s],6,8,10\n3.28084,50,20,0\n6.56168,0,20,6\n9.84252,0,0,4\n",
    "spaces": "Hs/Tp 6 8 10\n1 50 20 0\n2 0 20 6\n3 0 0 4\n",
    "empty classes": "Hs/Tp,<5,6,8,10,12\n1,,50,20,,\n2,,,20,6,\n3,,,,4,\n4,,,,,\n",
    "hindcast": "time,hs,tp,hs_swell\n"
    + "".join(
        f"2020-01-{1 + n // 24:02}T{n % 24:02}:00,{sea},0.5\n"
        for n, sea in enumerate(["1,6"] * 25 + ["1,8"] * 10 + ["2,8"] * 10 + ["2,10"] * 3 + ["3,10"] * 2)
    ),
}


def read_currents(path, **keys):
    return seas.read_currents(path, Fatigue(currents=path, **keys))


def read_seas(path, **keys):
    return seas.read_seas(path, Fatigue(seas=path, **keys))


def as_file(folder, text, suffix):
    path = folder / f"flow{suffix}"
    if suffix == ".csv":
        path.write_text(text, encoding="utf-8")
        return path
    separator = next((each for each in ";\t," if each in text.splitlines()[-1]), " " if "/Tp" in text else ",")
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append([number_or_text(cell) for cell in line.split(separator)])
    book.save(path)
    return path


def number_or_text(cell):
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return cell or None


def summed(share, *quantities):
    found = {}
    for part, *values in zip(share, *np.round(quantities, 4).tolist(), strict=True):
        found[*values] = found.get(tuple(values), 0) + part
    return found


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("kind", CURRENTS)
def test_currents_are_the_same_however_they_are_saved(tmp_path, kind, suffix):
    flow = read_currents(as_file(tmp_path, CURRENTS[kind], suffix))
    assert summed(flow.share, flow.speed) == pytest.approx({(0.1,): 0.5, (0.3,): 0.3, (0.5,): 0.2})
    assert "the speed" in flow.source and not flow.doubts


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("kind", SEAS)
def test_seas_are_the_same_however_they_are_saved(tmp_path, kind, suffix):
    found = read_seas(as_file(tmp_path, SEAS[kind], suffix))
    expected = {(1, 6): 0.5, (1, 8): 0.2, (2, 8): 0.2, (2, 10): 0.06, (3, 10): 0.04}
    assert summed(found.share, found.significant_height, found.peak_period) == pytest.approx(expected)
    assert "Hs from" in found.source and not found.doubts


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_currents, "speed,probability\n0.1,0.5\n0.3,0.3\n", "add up to 0.8"),
        (read_currents, "speed,%\n0.1,50\n0.3,30\n", "add up to 80"),
        (read_currents, "speed,probability\n0.1,50\n0.3,80\n0.5,100\n", "add up to 230"),
        (read_currents, "speed,probability of exceedance\n0.1,0.7\n0.3,0.2\n0.5,0.1\n", "cumulative"),
        (read_currents, "speed,probability\n0.1,1.2\n0.3,-0.2\n", "line 3"),
        (read_currents, "speed,probability\n10,0.5\n30,0.5\n", "cm/s"),
        (read_currents, "Speeds are in knots\ncurrent,probability\n1,0.5\n2,0.5\n", "knots"),
        (read_currents, "speed,winter\n0.1,0.5\n0.3,0.5\n", 'share_column = "winter"$'),
        (read_currents, "wind speed,probability\n1,0.5\n3,0.5\n", "speed_column"),
        (read_currents, "speed 1,speed 2,probability\n1,2,0.5\n3,4,0.5\n", "speed_column"),
        (read_currents, "speed,count\n0.1,50\n0.3,30\n,80\n", "line 4"),
        (read_currents, "speed,probability\n0-0.5,0.9\n>0.5,0.1\n", "line 3.*open"),
        (read_currents, "hours,speed\n5000,0.1\n2000,0.3\n1766,0.5\n", "does not rise|no record"),
        (read_seas, ",6,8\n1,50,20\n2,10,20\n", "not Tp"),
        (read_seas, "Hs/Tp,6,8\n0,50,20\n1,10,20\n", "edge of a class"),
        (read_seas, "Hs/Tp,5-7,>7\n1,50,20\n2,10,20\n", "open"),
        (read_seas, "Hs [m]/Tp [s],6,8\n1,0.5,0.2\n2,0.1,0.12\n", "add up to 0.92"),
        (read_seas, "Hs/Tp;6;8\n1;1.500;200\n2;10;20\n", "decimals or thousands"),
        (read_seas, "Hs,Tz,probability\n1,5,0.5\n2,6,0.5\n", "Convert"),
        (read_seas, "Hs \\ Tz,5,7\n1,50,20\n2,10,20\n", "not Tp"),
        (read_seas, "Hs by month,1,2,3\n1,50,20,1\n2,10,20,1\n", "not Tp"),
        (read_seas, "Tp \\ Hs,1,2,3\n6,50,0,0\n8,20,20,0\n10,0,6,4\n", "steeper"),
        (read_seas, "Hs/Tp 6 8 10\n1 50 20\n2 20 6\n3 4\n", "wrong heading"),
        (read_seas, "Hs/Tp,6,8\n1,5,2\n2,1,2\nHs/Tp,6,8\n1,5,2\n2,1,2\n", "line 4"),
        (read_seas, "Hs/Tp,6,8\n1,5,2\n2,1,2\n,6,4\n", "line 4|rise or fall"),
        (read_seas, "Hs/Tp,6,8,\n1,5,2,7\n2,1,2,3\n", "line 2"),
        (read_seas, "Hs/Tp,#REF!,8,10\n1,5,2,1\n2,7,2,1\n", "two ends"),
        (read_seas, "Hs/Tp,6,8\n1,0.5,0.2\n2,0.1,0.1\n", "add up to 0.9"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(tmp_path, read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(as_file(tmp_path, text, ".csv"))


def test_rounded_shares_and_the_holes_in_a_record_get_a_warning(tmp_path):
    rounded = read_currents(as_file(tmp_path, "speed,%\n0.1,69\n0.3,30\n", ".csv"))
    holed = read_seas(as_file(tmp_path, "time [h],Hs,Tp\n0,1,6\n1,-999,-999\n2,2,8\n", ".csv"))
    assert "add up to 99" in rounded.doubts[0] and rounded.share.sum() == pytest.approx(1)
    assert "1 of the 3 rows" in holed.doubts[0] and holed.share.tolist() == [0.5, 0.5]


@pytest.mark.parametrize("other", ["Ensemble number", "count", "Hull humidity (%)", "probability"])
def test_a_dated_record_is_weighed_by_its_clock_whatever_else_it_holds(tmp_path, other):
    rows = "".join(f"{n * n},2020-01-01 {n:02}:00,{n / 20}\n" for n in range(20))
    assert read_currents(as_file(tmp_path, f"{other},time,speed\n{rows}", ".csv")).share == pytest.approx(0.05)


def test_rows_without_a_value_take_no_time_from_those_with_one(tmp_path):
    """The log turns from hourly rows to a row each ten minutes, while the waves stay hourly."""
    minutes = [*range(0, 300, 60), *range(300, 600, 10)]
    rows = "".join(f"{each},{'' if each % 60 else 2},8\n" for each in minutes)
    assert read_seas(as_file(tmp_path, f"time [min],Hs,Tp\n{rows}", ".csv")).share == pytest.approx([0.1] * 10)


def test_the_line_that_ends_a_refusal_settles_it(tmp_path):
    path, keys = as_file(tmp_path, "H sign,T pk,Anteil\n1,6,0.7\n2,8,0.3\n", ".csv"), {}
    for _ in range(2):
        with pytest.raises(InputError) as refusal:
            read_seas(path, **keys)
        keys |= tomllib.loads(str(refusal.value).splitlines()[-1])
    assert read_seas(path, share_column="anteil", **keys).peak_period.tolist() == [6, 8]
