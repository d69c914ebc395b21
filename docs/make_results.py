"""Write the page of results from their catalogue: python docs/make_results.py"""

from pathlib import Path

from mudline.model.outcome.catalogue import AFFIXES, HEADLINES, STEMS

PAGE = Path(__file__).parent / "results.md"
TEXT = """# Results by key

The console, the report and the plots call a result by its name. `results.json`, sweeps and Python use its key, and SI.
Each analysis's page says what its results mean. `python docs/make_results.py` writes this one.

## Headlines

A run shows the first three of these that it has. [`converge`](finite-elements.md#convergence) follows those three, and
[`sensitivity`](sensitivity.md) the first.

| Analysis | Keys |
|---|---|
{headlines}

## Stems

A key is a stem with any of the affixes. A pier's `horizontal_force` is in N.

| Stem | Name | Unit |
|---|---|---|
{stems}

## Affixes

| Affix | Name | Unit |
|---|---|---|
{affixes}
"""


def page() -> str:
    return TEXT.format(
        headlines="\n".join(f"| `{name}` | `{'`, `'.join(keys)}` |" for name, keys in HEADLINES.items()),
        stems="\n".join(f"| `{key}` | {each.name} | {each.unit} |" for key, each in STEMS.items()),
        affixes="\n".join(
            f"| `{key}` | {each.name.format('…')} | {'That of the stem' if each.unit is None else each.unit} |"
            for key, each in AFFIXES.items()
        ),
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
