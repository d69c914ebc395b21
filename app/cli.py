"""The command line."""

import io
import json
import sys
import tomllib
from collections import Counter
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

import mudline
from mudline import running
from mudline.console import progress_bar, say, shows_colour
from mudline.model.case import Case
from mudline.model.errors import OUT_OF_MEMORY, ConvergenceError, InputError, did_you_mean
from mudline.readers.case_files import load_case
from mudline.reruns.ranges import parse_ranges
from mudline.reruns.reruns import Reruns
from mudline.result import Result
from mudline.summary.text import plain_text
from mudline.sweeps.cases import read_cases
from mudline.sweeps.journal import Row
from mudline.sweeps.line import is_kp
from mudline.sweeps.plan import parse_vary
from mudline.sweeps.run import case_of_row
from mudline.sweeps.run import sweep as run_sweep
from mudline.version import __version__
from mudline.writers.staging import files_in

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A TOML case file, or a results.json to run again.")]


Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Processes on this machine. [default: one for each core]")
]


def _print_version(asked: bool) -> None:
    if asked:
        say(f"mudline {__version__}")
        raise typer.Exit


@app.callback(epilog="Example: mudline example buried_pipe > pipe.toml, and then: mudline run pipe.toml")
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """What waves do to the seabed and to the pipes and piers on it."""


@app.command(epilog="Example: mudline run pipe.toml --out results/storm")
def run(
    case: CaseFile,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. [default: results/<case name>]")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print results.json alone, and write files only with --out.")
    ] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Leave out the report and its figures.")] = False,
    no_paraview: Annotated[bool, typer.Option("--no-paraview", help="Leave out the ParaView files.")] = False,
) -> None:
    """Solve a case, and write its report and ParaView files."""
    _run(load_case(case), out or (None if as_json else _default_folder(case)), as_json, no_report, no_paraview)


def _run(
    case: Case, folder: Path | None, as_json: bool = False, no_report: bool = False, no_paraview: bool = False
) -> None:
    with progress_bar():
        outcome = running.solved(case)
    if not as_json:
        say(plain_text(outcome, coloured=shows_colour()))
    result = Result(outcome)
    with progress_bar():
        written = result.write(folder, report=not no_report, paraview=not no_paraview) if folder else []
    if as_json:
        say(result.to_json(), end="")
    elif folder:
        say(f"\nResults: {folder / 'results.json'}" if no_report else f"\nReport: {folder / 'report.html'}")
        for path in written:
            if path.parent.name == "paraview":
                say(f"ParaView: {path}")
        _mention_leftovers(folder, written)


@app.command(epilog="Example: mudline sensitivity pipe.toml --range pipe.cover=0.5,1.5")
def sensitivity(
    case: CaseFile,
    ranges: Annotated[
        list[str] | None,
        typer.Option("--range", metavar="KEY=LOW,HIGH", help="One more input to vary, or another range for one."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. [default: results/<case name>-sensitivity]")
    ] = None,
    workers: Workers = None,
) -> None:
    """Vary each uncertain input alone, and show what the answer depends on."""
    folder = out or _default_folder(case, "-sensitivity")
    with progress_bar():
        found = mudline.sensitivity(load_case(case), parse_ranges(ranges or []), workers=workers)
    _print_and_write(found, folder)


@app.command(epilog="Example: mudline converge pipe.toml")
def converge(
    case: CaseFile,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. [default: results/<case name>-convergence]")
    ] = None,
) -> None:
    """Show the error against unknowns and time, by halving the cells and by raising the order."""
    with progress_bar():
        found = mudline.converge(load_case(case))
    _print_and_write(found, out or _default_folder(case, "-convergence"))


@app.command("compare", epilog="Example: mudline compare flume.toml gauges.csv --fit layer.1.saturation")
def compare_with_gauges(
    case: CaseFile,
    gauges: Annotated[str, typer.Argument(metavar="GAUGES", help="A table of x, z, amplitude and any phase.")],
    fit: Annotated[list[str] | None, typer.Option(metavar="KEY", help="An input to fit. Repeat it for more.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. [default: results/<case name>-compare]")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON alone, and write files only with --out.")] = False,
) -> None:
    """Compare a case's pore pressures with gauges, and fit inputs to them."""
    folder = out or (None if as_json else _default_folder(case, "-compare"))
    with progress_bar():
        found = mudline.compare(load_case(case), gauges, fit or ())
    say(json.dumps(found.to_dict(), indent=2) if as_json else f"{found}\n")
    names = {"report.html": "Report", "compare.csv": "Table", "fitted.toml": "Fitted case"}
    for path in found.write(folder) if folder else ():
        if path.name in names and not as_json:
            say(f"{names[path.name]}: {path}")


@app.command("soil", epilog="Example: mudline soil cpt.ags --depth 15 >> case.toml")
def layers_from_cone_test(
    file: Annotated[str, typer.Argument(metavar="FILE", help="AGS4, or a table of depth, qc, fs and any u2.")],
    depth: Annotated[float, typer.Option(metavar="M", help="Where the layers end.")] = 20,
    test: Annotated[str | None, typer.Option(metavar="NAME", help="The LOCA_ID, among several tests.")] = None,
    area_ratio: Annotated[
        float | None, typer.Option(metavar="A", help="The cone's area ratio. [default: the file's, or else 0.8]")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write the layers and their log.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the profile and the layers as JSON.")] = False,
) -> None:
    """Print the layers of a cone test, ready to paste into a case."""
    found = mudline.soil(file, depth, test=test, area_ratio=area_ratio)
    say(json.dumps(found.to_dict(), indent=2) if as_json else f"\n{found}")
    for path in found.write(out) if out else ():
        print(f"Written: {path}", file=sys.stderr)  # so that what is printed stays a part of a case


@app.command(epilog="Example: mudline example buried_pipe > pipe.toml")
def example(name: Annotated[str | None, typer.Argument(metavar="NAME", help="The example to print.")] = None) -> None:
    """List the example cases, or print one."""
    shipped = (file for file in files("mudline.examples").iterdir() if file.name.endswith(".toml"))
    texts = dict(sorted((file.name.removesuffix(".toml"), file.read_text(encoding="utf-8")) for file in shipped))
    if name is None:
        for each, text in texts.items():
            say(f"{each:<{max(map(len, texts))}}  {tomllib.loads(text)['title']}")
        return
    wanted = name.lower().removesuffix(".toml").replace("-", "_")
    if wanted not in texts:
        guess = did_you_mean(wanted, texts)
        raise InputError(f'There is no example "{name}". {guess}The examples are {", ".join(texts)}.')
    say(texts[wanted], end="")


@app.command(epilog="Example: mudline mesh pipe.toml section.msh")
def mesh(
    case: CaseFile,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write: .msh, .vtu, .xdmf or .inp.")],
) -> None:
    """Write a case's mesh, with its named groups."""
    with progress_bar():
        warnings = running.write_mesh(load_case(case), file)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    say(f"Mesh: {file}")


@app.command(epilog="Example: mudline sweep pipe.toml --vary pipe.cover=0.5,1,1.5")
def sweep(
    case: CaseFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="a,b,c or first:last:count[:log]. Repeat it for a grid."),
    ] = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table headed by keys, with one case in each row.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. [default: results/<case name>-sweep]")
    ] = None,
    workers: Workers = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")] = None,
    plot: Annotated[
        list[str] | None, typer.Option(metavar="RESULT", help="A column to plot. Repeat it for more.")
    ] = None,
    along: Annotated[str | None, typer.Option(metavar="KEY", help="The column along the plot's axis.")] = None,
    curves: Annotated[str | None, typer.Option(metavar="KEY", help="The key that has a curve for each value.")] = None,
    row: Annotated[int | None, typer.Option(metavar="N", help="Only write this row's full report.")] = None,
) -> None:
    """Run many cases into sweep.csv. The same command resumes a sweep that was stopped, or redraws one."""
    axes, folder = dict(map(parse_vary, vary or [])), out or _default_folder(case, "-sweep")
    if len(axes) < len(vary or []):
        raise InputError("--vary names one key twice. List all of its values in one --vary.")
    cases = read_cases(table) if table else []
    if row is not None:
        _run(case_of_row(load_case(case), axes, cases, row), folder / f"row_{row}")
        return
    with progress_bar():
        rows = run_sweep(
            load_case(case),
            axes,
            rows=cases,
            out=folder,
            workers=workers,
            scheduler=scheduler,
            plot=plot or (),
            along=along,
            curves=curves,
        )
    _say_what_was_swept(rows, folder)


def _say_what_was_swept(rows: list[Row], folder: Path) -> None:
    failures = [row["error"] for row in rows if row["error"]]
    say(f"Cases: {len(rows)}. Failed: {len(failures)}. With warnings: {sum(bool(row['warnings']) for row in rows)}.")
    if failures:
        say(f"The first failure: {failures[0]}")
    if verdicts := Counter(row["verdict"] for row in rows if row.get("verdict")):
        say("Verdicts: " + ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items()) + ".")
    for name, file in {"Report": "report.html", "Table": "sweep.csv", "Plot": "sweep.png"}.items():
        if (folder / file).exists() and (name != "Report" or any(map(is_kp, rows[0]))):
            say(f"{name}: {folder / file}")


@app.command(epilog="Example: mudline validate terzaghi qi2016")
def validate(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME", help="Comparisons, or your own .py files. [default: all]")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. [default: results/validation]")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the rows as JSON, and write files only with --out.")
    ] = False,
) -> None:
    """Compare with closed forms, the papers and laboratory data."""
    from mudline.validating import run_comparisons
    from mudline.writers.validation_table import as_markdown, as_records

    folder = out or (None if as_json else Path("results") / "validation")
    with progress_bar():
        found = run_comparisons(names or [])
        if folder:
            from mudline.writers.pages.validation_report import write_validation

            report = write_validation(found, folder)
    rows = as_records(found)
    say(json.dumps(rows, indent=2) if as_json else f"{as_markdown(found)}\n\nReport: {report}")
    raise typer.Exit(int(any(row["status"] == "FAIL" for row in rows)))


def _default_folder(case: Path, ending: str = "") -> Path:
    return Path("results") / ((case.stem.strip(".") or "case") + ending)


def _print_and_write(found: Reruns, folder: Path) -> None:
    say(found, end="\n\n")
    for path in found.write(folder):
        say(f"{'Table' if path.suffix == '.csv' else 'Plot'}: {path}")


def _mention_leftovers(folder: Path, written: list[Path]) -> None:
    """Name the files that earlier runs left, since a reader could take them for this one's."""
    there = {folder / part / name for part in ("figures", "tables", "paraview") for name in files_in(folder / part)}
    report = [path for path in [folder / "report.html"] if path.exists() and path not in written]
    others = [*report, *sorted(there - set(written))]
    if others:
        named = ", ".join(str(path) for path in others[:3]) + (
            f" and {len(others) - 3} more" if len(others) > 3 else ""
        )
        say(f"Not from this run, and left as they were: {named}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="mudline")
    except (InputError, ConvergenceError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 3)
    except MemoryError:
        print(f"Error: {OUT_OF_MEMORY}", file=sys.stderr)
        sys.exit(3)
