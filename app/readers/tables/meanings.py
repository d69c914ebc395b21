"""The names by which a column is known. To teach mudline a new heading, add it to a list here.

A heading must be one of these as a whole, less its unit, its letter case, and the spaces or marks between its words.
"""

from typing import NamedTuple


class Meaning(NamedTuple):
    """What a column may hold, the SI units that it may be in, and its names."""

    label: str
    units: tuple[str, ...]
    names: str  # with commas between them

    def has_name(self, bare_name: str) -> bool:
        return bare_name in self.names.replace(" ", "").split(",")


def _each_of(firsts: str, seconds: str) -> str:
    return ", ".join(f"{first} {second}" for first in firsts.split(",") for second in seconds.split(","))


_LENGTH, _SPEED, _PRESSURE = ("m",), ("m/s",), ("m", "Pa")

TIME = Meaning(
    "the time",
    ("s",),
    "time, t, date, date time, date and time, time stamp, valid time, time of day, elapsed, elapsed time, epoch, "
    "epoch time, unix time, utc, s, sec, secs, seconds, ms, millis, milliseconds, minutes, hour, hours, day, days, "
    "hh, hhmm, hhmmss, yyyymmdd, yyyymmddhh, yyyymmddhhmm, yyyymmddhhmmss",
)
PARTS_OF_TIME = {
    "year": Meaning("the year", (), "year, yy, yyyy, yr, y"),
    "month": Meaning("the month", (), "month, mon, mo, mm, m"),
    "day": Meaning("the day", (), "day, dd, dy, d"),
    "hour": Meaning("the hour", (), "hour, hh, hr, h"),
    "minute": Meaning("the minute", (), "minute, min, mn, mi, mm, m"),
    "second": Meaning("the second", (), "second, sec, ss, s"),
}

# A record
ELEVATION = Meaning(
    "the surface's elevation",
    _LENGTH,
    "eta, η, z, heave, surface, free surface, sea surface height, "
    + _each_of(",water, sea, wave, surface, sea surface, water surface, free surface", "level, elevation"),
)
BED_PRESSURE = Meaning(
    "the pressure on the bed",
    _PRESSURE,
    "p, head, pressure head, "
    + _each_of(",bed, seabed, bottom, sea, water, wave, dynamic, abs, absolute, gauge, total", "pressure, press, pres"),
)

# Seas. A hindcast lists the wind sea and the swell beside the whole sea.
SIGNIFICANT_HEIGHT = Meaning(
    "Hs",
    _LENGTH,
    "hs, hm0, swh, wvht, hsig, vhm0, wave hs, significant height, significant wave height, sig wave height, "
    "significant height of combined wind waves and swell, sea surface wave significant height",
)
PEAK_PERIOD = Meaning(
    "Tp",
    ("s",),
    "tp, dpd, tpeak, vtpk, pp1d, wave tp, peak period, peak wave period, wave peak period, spectral peak period, "
    "dominant period, dominant wave period, sea surface wave period at variance spectral density maximum",
)

# A spectrum
FREQUENCY = Meaning("the frequency", ("rad/s", "Hz"), "f, freq, frequency, wave frequency, hz")
ANGULAR_FREQUENCY = Meaning("the frequency", ("rad/s", "Hz"), "omega, ω, angular frequency, circular frequency")
DENSITY = Meaning(
    "the density",
    (),
    "s, e, sf, ef, psd, spectrum, wave spectrum, energy, " + _each_of(",spectral, energy, variance", "density"),
)

# A profile
KP = Meaning("the distance", _LENGTH, "kp, kilometre point")
DISTANCE = Meaning(
    "the distance",
    _LENGTH,
    f"{KP.names}, distance, dist, chainage, station, " + _each_of("distance along", "route, line, track, the route"),
)
X, Y = Meaning("x", _LENGTH, "x"), Meaning("y", _LENGTH, "y")
EASTING = Meaning("the easting", _LENGTH, "easting, east, utm e, utm x, utm easting, x")
NORTHING = Meaning("the northing", _LENGTH, "northing, north, utm n, utm y, utm northing, y")
LATITUDE, LONGITUDE = Meaning("the latitude", (), "lat, latitude"), Meaning("the longitude", (), "lon, long, longitude")
_OF_BED = ",seabed, seafloor, bed, bottom, mudline"
DEPTH = Meaning("the seabed", _LENGTH, "wd, water depth, sounding, " + _each_of(_OF_BED, "depth"))
LEVEL = Meaning("the seabed", _LENGTH, _each_of(_OF_BED, "level, elevation, elev, z"))
SEABED = Meaning("the seabed", _LENGTH, f"{DEPTH.names}, {LEVEL.names}, seabed, seafloor, bed, mudline, bathymetry")

# Gauges
GAUGE_Z = Meaning("z", _LENGTH, "z, level, elevation")
GAUGE_DEPTH = Meaning("depth", _LENGTH, "depth, depth below bed, depth below seabed")
PHASE = Meaning("the phase", ("deg",), "phase, lag, phase lag")
RELATIVE_AMPLITUDE = Meaning(
    "the amplitude", (), "p p0, p po, p pb, u p0, amplitude p0, amplitude ratio, relative amplitude, pressure ratio"
)
AMPLITUDE = Meaning(
    "the amplitude",
    _PRESSURE,
    "p, u, amp, amplitude, pressure, pore pressure, pressure amplitude, pore pressure amplitude",
)

# A cone test
PENETRATION = Meaning(
    "the depth", _LENGTH, f"{GAUGE_DEPTH.names}, z, penetration, penetration depth, penetration length, scpt dpth"
)
CONE_RESISTANCE = Meaning("qc", ("Pa",), "qc, cone resistance, tip resistance, cone resistance qc, scpt res")
SLEEVE_FRICTION = Meaning("fs", ("Pa",), "fs, sleeve friction, local friction, sleeve friction fs, scpt fres")
CONE_PORE_PRESSURE = Meaning("u2", ("Pa",), "u2, u, pore pressure, pore pressure u2, pwp, pwp2, scpt pwp2")
LOCATION = Meaning("the test's name", (), "loca id, location, test, cpt")

# The long-term flow
SHARE = Meaning(
    "each row's share of the time",
    (),
    "probability, prob, p, share, fraction, frequency, relative frequency, percent, percentage, pct, %, occurrence, "
    "occurrences, probability of occurrence, frequency of occurrence, count, counts, number of observations, "
    "number of occurrences, observations, duration, hours per year, days per year",
)
CURRENT_SPEED = Meaning(
    "the speed",
    _SPEED,
    "current, uc, vc, spd, cspd, magnitude, " + _each_of(",current, flow, sea water", "speed, velocity"),
)
EASTWARD = Meaning("its eastward part", _SPEED, "u, uo, east, eastward velocity, eastward sea water velocity")
NORTHWARD = Meaning("its northward part", _SPEED, "v, vo, north, northward velocity, northward sea water velocity")


def bounds_of(meaning: Meaning) -> tuple[Meaning, Meaning]:
    """Return the names of the two columns that bound a quantity's classes, such as "speed from" and "speed to"."""
    lower, upper = _each_of(meaning.names, "from, lower"), _each_of(f",{meaning.names}", "to, upper")
    return meaning._replace(names=lower), meaning._replace(names=upper)
