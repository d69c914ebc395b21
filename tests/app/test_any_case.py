"""Whatever is typed, a run ends in finite results or in a message."""

import json
from collections import Counter

import pytest
from cases import EXAMPLES
from hypothesis import given, settings
from hypothesis import strategies as st

import mudline
from mudline.model import Case
from mudline.model.keys.declarations import choices

SLOW = ("pier", "monopile", "trench", "partly_filled_trench", "pipe_across_layers", "pressure_record", "allowable_span")
SLOW += ("cable_burial",)
BASES = [mudline.load_case(path).with_values({"solver.tolerance": 0.03}) for path in EXAMPLES if path.stem not in SLOW]
KEYS = [key.replace("layer.", "layer.1.", 1) if key.startswith("layer.") else key for key in Case.declared_keys()]
SAID = {}
ODD = st.sampled_from(
    [None, 0, -1, 1e-300, 1e300, "inf", "nan", "", "3 kg", "1 m", True, [], [1, "x"], {}, {"a": 1}, "\0", "=1+1"]
)


@st.composite
def edits(draw, wild):
    """Change a few keys of an example. A wild edit is out by orders of magnitude, or is no value of that kind."""
    case = draw(st.sampled_from(BASES))
    changes, entries = {}, [entry for entry in case.entries() if entry[0] != "solver.tolerance"]
    for key, value, field in draw(st.lists(st.sampled_from(entries), min_size=1, max_size=3)):
        if choices(field):
            changes[key] = draw(st.sampled_from(choices(field)))
        elif isinstance(value, float):
            changes[key] = value * draw(
                st.sampled_from([1e-3, 0.03, 0.3, 0.9, 3, 30, 1e3] if wild else [0.7, 0.9, 1.2])
            )
    if wild and draw(st.integers(0, 3)) == 0:
        changes[draw(st.sampled_from(KEYS))] = draw(ODD)
    return case, changes


def run_once(case):
    """Many edits change nothing, and so give a case that is already solved."""
    key = repr(case.to_dict())
    if key not in SAID:
        result = mudline.run(case)
        SAID[key] = result.to_json(), str(result)
    return SAID[key]


@pytest.mark.slow
@pytest.mark.parametrize(("wild", "count", "least_solved"), [(False, 60, 0.6), (True, 120, 0.2)])
def test_any_case_gives_finite_results_or_a_clear_refusal(wild, count, least_solved):
    endings = Counter()

    @settings(max_examples=count)
    @given(edits(wild))
    def try_one(edit):
        case, changes = edit
        try:
            as_json, as_text = run_once(case.with_values(changes))
        except mudline.MudlineError as error:
            assert len(str(error)) > 30 and "pydantic" not in str(error)
            endings["refused" if isinstance(error, mudline.InputError) else "not converged"] += 1
        else:
            assert json.loads(as_json, parse_constant=pytest.fail)["results"]
            assert "Finite elements" in as_text
            endings["solved"] += 1

    try_one()
    assert endings["solved"] >= least_solved * endings.total(), endings
    assert endings["not converged"] <= endings.total() / 50, endings


def test_any_damage_to_a_file_gives_a_case_or_a_clear_refusal(tmp_path):
    endings, path = Counter(), tmp_path / "damaged.toml"

    @settings(max_examples=200)
    @given(st.sampled_from(EXAMPLES), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=6))
    def try_one(example, place, lost, noise):
        data = example.read_bytes()
        path.write_bytes(data[: int(place * len(data))] + noise + data[int(place * len(data)) + lost :])
        try:
            endings["opened"] += isinstance(mudline.load_case(path), Case)
        except mudline.InputError as error:
            assert len(str(error)) > 30
            endings["refused"] += 1

    try_one()
    assert min(endings["opened"], endings["refused"]) >= endings.total() / 20, endings
