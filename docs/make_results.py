"""Write the page of results from their catalogue: python docs/make_results.py"""

from pathlib import Path

from mudline.model.outcome.catalogue import AFFIXES, HEADLINES, STEMS

PAGE = Path(__file__).parent / "results.md"
TEXT = """# Results by key

`results.json`, sweeps and Python use a result's key, and SI. In a report, point at a result's name to see its key.
`python docs/make_results.py` writes this page.

## Headlines

A run shows the first three of these that it has. [`converge`](finite-elements.md#convergence) follows those three, and
[`sensitivity`](sensitivity.md) the first.

| Analysis | Keys |
|---|---|
{headlines}

## Stems

A key is a stem with any of the affixes. A pier's `horizontal_force` is in N.

| Unit | Stems |
|---|---|
{stems}

## Affixes

| Affix | Name | Unit |
|---|---|---|
{affixes}
"""


def page() -> str:
    by_unit: dict[str | None, list[str]] = {}
    for key, each in STEMS.items():
        by_unit.setdefault(each.unit, []).append(f"`{key}`")
    return TEXT.format(
        headlines="\n".join(f"| `{name}` | `{'`, `'.join(keys)}` |" for name, keys in HEADLINES.items()),
        stems="\n".join(f"| {unit or 'None'} | {', '.join(keys)} |" for unit, keys in by_unit.items()),
        affixes="\n".join(
            f"| `{key}` | {each.name.format('…')} | {'Unchanged' if each.unit is None else each.unit} |"
            for key, each in AFFIXES.items()
        ),
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
