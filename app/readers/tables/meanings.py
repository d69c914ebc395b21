"""What a column's heading says that it holds. To teach mudline a new heading, add it to a pattern here.

Patterns are sought in a heading's name, without its brackets, in any letter case and with a space between its words.
"""

from typing import NamedTuple


class Meaning(NamedTuple):
    """The headings that give a column one meaning, and those that rule that meaning out whatever else they say."""

    names: str
    ruled_out: str = "(?!)"


# What no reader wants, by what it is called in a refusal.
FLAG = r"flag|qual|status|\b(qc|qa|qf|valid|code)\b"
COUNT = r"^(#|n|nr|no|id|index|record|rec|sample|row|burst|scan|count|point|pt)( (no|nr|number|count|id))?$"
OTHER_QUANTITIES = {
    "wind": r"wind|gust|\b(wspd|wdir|[uv]10)\b",
    "a speed": r"speed|veloc|current|\bvel\b|^[uvw]$|accel",
    "a direction": r"direction|heading|bearing|\b(dir|pitch|roll|yaw|tilt)\b",
    "a temperature": r"\btemp\w*",
    "the air's pressure": r"\b(air|atmos\w*|baro\w*|mslp?) pres|^baro",
    "a statistic of the waves": r"signif|period|^(hs|hm0|hmax|swh|tp|tz)\b",
    "a place": r"latitude|longitude|easting|northing|^(lat|lon)\b",
    "another measurement": r"salin|conduct|turbid|oxygen|humid|rain|precip|discharge|force|strain|volt|\bbatt\w*",
    "a quality flag": FLAG,
    "a count": COUNT,
}
_ANY_OTHER = "|".join(OTHER_QUANTITIES.values())

TIME = Meaning(
    r"time|date|elapsed|epoch|^(t|s|secs?|seconds?|ms|millis|milliseconds?|minutes?|hours?|days?|y{2,4}mmdd\w*)( |$)",
    r"zone|flag",
)
PARTS_OF_TIME = (
    "year|yy|yyyy|yr|y",
    "month|mon|mo|mm|m",
    "day|dd|dy|d",
    "hour|hh|hr|h",
    "minute|min|mn|mi|mm|m",
    "second|sec|ss|s",
)

# A record
ELEVATION = Meaning(r"elev|level|heave|surface|^(eta|η|z)\b", rf"{_ANY_OTHER}|pres|^p\b")
BED_PRESSURE = Meaning(r"pres|head|^p\b", rf"{_ANY_OTHER}|surface|heave|^(eta|η)\b")

# A storm. A hindcast lists the wind sea and the swell beside the whole sea.
_PART_OF_SEA = rf"^(?!.*combined).*(wind|swell|\b(ww|sw\d?|part\w*)\b|\bsea$)|\b(std|err\w*|dir\w*)\b|{FLAG}"
SIGNIFICANT_HEIGHT = Meaning(r"^(hs|hm0|h s|swh|wvht|hsig|vhm0)\b|signif.*height|^significant$", _PART_OF_SEA)
PEAK_PERIOD = Meaning(
    r"^(tp|t p|dpd|tpeak|vtpk|pp1d)\b|(peak|dominant).*period|period.*(peak|density max)", _PART_OF_SEA
)

# A spectrum
DENSITY = Meaning(r"dens|spec|energy|psd|^[se]\b")
FREQUENCY = Meaning(r"freq|^(f|hz|omega|ω)\b", DENSITY.names)
NO_DENSITY = {
    r"\bamp|height|^[ah]$": "holds amplitudes, which depend on how the frequencies are spaced",
    r"normali[sz]ed|\b(norm|rel|relative|ratio|shape|db|log\d*|s ?max|m0)\b": "is normalised or scaled",
    r"\b(dir|direction|spread|phase|alpha\d?|theta)\b": "holds directions or phases, and is not a density",
    r"\b(rao|response|vessel|ship|roll|pitch|surge|sway|yaw|accel\w*|transfer)\b": "is a response",
    r"wind(?! ?(sea|wave))|pres|veloc|force": "is the spectrum of something other than the surface",
}

# A profile
ACROSS = r"cross|\boff|dcc|lateral|\bto\b"
DISTANCE = Meaning(r"^kp|dist|chainage|station|along", f"{ACROSS}|{FLAG}")
PLAN_AXES = ((r"east", r"north"), (r"^(utm )?x\b", r"^(utm )?y\b"), (r"^(utm )?e\b", r"^(utm )?n\b"))
LATITUDE, LONGITUDE = Meaning(r"^lat\b|latitude"), Meaning(r"^(lon|long|lng)\b|longitude")
DEPTH, LEVEL = r"depth|^wd\b|sounding", r"level|elev|height|^z\b"
BED = r"sea ?(bed|floor)|\bbed\b|bathy|mudline|^bottom\b"
SEABED = Meaning(
    f"{DEPTH}|{LEVEL}|{BED}",
    r"buri|cover|pipe|cable|trench|scour|span|gap|rock|sediment|thick|tide|wave|water level|sea level|sensor|"
    rf"altitude|err|uncert|diff|change|slope|type|class|\b(top|bop|dob|doc|dol|rov|std|sd|above)\b|{_ANY_OTHER}",
)


# Gauges
GAUGE_X, GAUGE_Y = Meaning(r"^x\b"), Meaning(r"^y\b")
GAUGE_Z, GAUGE_DEPTH = Meaning(r"^z\b|^(level|elevation)\b"), Meaning(r"^depth", r"water")
PHASE = Meaning(r"phase|\blag\b", rf"\b(std|err\w*|time|lead)\b|{FLAG}")
AMPLITUDE = Meaning(
    r"\bamp|pres|^\|?[pu]\|?( |$)",
    rf"{PHASE.names}|height|range|peak to|double|effective|stress|displace|veloc|"
    rf"\b(rms|std|err\w*|real|imag|mean|wave)\b|{FLAG}",
)


# Long-term currents and seas
CUMULATIVE = r"cumul|exceed|\b(cum|cdf)\b"
SHARE = Meaning(
    r"prob|freq|share|fraction|percent|occur|count|number|weight|duration|(per|a) (year|annum)|%|"
    r"^(n|no|obs\w*|p|pct|hours?|days?|time)$",
    rf"{CUMULATIVE}|dens|peak|\b(pdf|hz|row|record|sample|bin|case|state)\b|{FLAG}",
)
_NO_CURRENT = rf"wind|gust|wave|orbital|sound|vertical|\b(wspd|dir\w*|std|err\w*)\b|{FLAG}"
CURRENT_SPEED = Meaning(
    r"speed|veloc|current|magnitude|^(u|v|uc|u c|vc|vel|spd|cspd|cs)\b", rf"{_NO_CURRENT}|east|north"
)
EASTWARD, NORTHWARD = Meaning(r"east(?!ing)|^uo?$", _NO_CURRENT), Meaning(r"north(?!ing)|^vo?$", _NO_CURRENT)
LOWER_BOUND, UPPER_BOUND = Meaning(r"\b(from|lower|low|min)\b"), Meaning(r"\b(to|upper|high|max)\b")
OTHER_PERIOD = r"\bt ?(z|m|e|0?1|0?2|m ?0?[12]|m ?-?10)\b|\bapd\b|zero|(mean|energy)( wave)? period"
