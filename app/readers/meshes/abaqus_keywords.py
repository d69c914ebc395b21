"""Split an Abaqus input file into its keywords, and know its element types."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from mudline.model.errors import InputError
from mudline.readers.meshes.blocks import wrong_cells

_READ = ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "PART", "ENDPART", "INSTANCE", "ENDINSTANCE")
_CHANGE_THE_GEOMETRY = (
    *("INCLUDE", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM", "IMPERFECTION", "IMPORT"),
    *("MODELCHANGE", "ADJUST", "SYMMETRICMODELGENERATION", "PARAMETERSHAPEVARIATION"),
)
_OPTIONS = ("TYPE", "ELSET", "NSET", "NAME", "PART", "GENERATE", "INSTANCE", "INPUT", "SYSTEM", "FILE")
_SHORTEST_KEYWORD = 3
_GOES_ON = r".*,[ \t]*\n+(?=[ \t]*[A-Za-z][\w ]*=|[ \t]*(?i:gen\w*|internal|unsorted)[ \t]*(?:,|$))"  # to more options
_KEYWORD = re.compile(rf"^[ \t]*\*((?:{_GOES_ON})*.*)", re.M)
_SURFACES = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}


@dataclass(frozen=True)
class Keyword:
    path: Path
    line: int
    written: str
    name: str  # in full, in capitals, without spaces
    options: dict[str, str]
    body: str

    def rows(self) -> Iterator[list[str]]:
        """Split the lines into fields. A comma at the end of a line leaves an empty last field."""
        for line in io.StringIO(self.body):
            if line.strip():
                yield [field.strip(' \t\n"') for field in line.split(",")] if "," in line else line.split()

    def fault(self, complaint: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}, *{self.written[:60]}: {complaint}")


def keywords(path: Path, text: str) -> Iterator[Keyword]:
    """Read the keywords that bear on the mesh."""
    text = re.sub(r"^[ \t]*\*\*.*", "", text, flags=re.M)
    heads = list(_KEYWORD.finditer(text))
    line, counted_to = 1, 0
    for head, end in zip(heads, [*(head.start() for head in heads[1:]), len(text)], strict=False):
        line, counted_to = line + text.count("\n", counted_to, head.start()), head.start()
        written, *settings = " ".join(head[1].split()).split(",")
        name = _in_full(written, (*_READ, *_CHANGE_THE_GEOMETRY, "PARAMETER"), _SHORTEST_KEYWORD)
        pairs = (setting.partition("=") for setting in settings)
        options = {_in_full(key, _OPTIONS, 1): value.strip(' "') for key, _, value in pairs}
        keyword = Keyword(path, line, ",".join([written, *settings]), name, options, text[head.end() : end])
        resets_the_axes = name == "SYSTEM" and not keyword.body.strip()
        elsewhere = name in _READ and ({"INPUT", "FILE"} & set(options) or options.get("SYSTEM", "R").upper() != "R")
        if (name in _CHANGE_THE_GEOMETRY and not resets_the_axes) or elsewhere:
            raise keyword.fault(
                "this may change the mesh, and mudline does not follow it. Write one file with every node and element "
                "listed, in x and y, as Abaqus/CAE does."
            )
        if 0 < len(name) < _SHORTEST_KEYWORD and any(each.startswith(name) for each in _READ):
            raise keyword.fault("this keyword is too short to tell, and may hold a part of the mesh. Spell it out.")
        if name in _READ:
            yield keyword


def element_kind(keyword: Keyword) -> tuple[str, int | None]:
    """Return meshio's name for an element, and its number of nodes if the type tells that."""
    name = keyword.options.get("TYPE", "").upper()
    if re.match(r"[A-Z]*AX", name):
        raise keyword.fault(
            "these cells are axisymmetric, and a pipe's section is plane. Use plane cells, such as CPE6."
        )
    if re.match(r"[A-Z]*C3D|SC\d|COH3D", name):
        raise wrong_cells(keyword.path, name, is_flat=False)
    if name.startswith("CIN"):
        raise keyword.fault('these are infinite elements. Leave them out, and put that edge in the group "sides".')
    if re.match(r"MASS|ROTARYI|SPRING|DASHPOT|CONN|DCOUP|JOINT|GAP|HEATCAP", name):
        return "vertex", None
    if re.match(r"T[23]D|B[23]|R2D|RB[23]D|PIPE|DC1D", name):
        return "line", None
    count = re.match(r"(?:CPEG?|CPS|D?C2D|AC2D|COH2D|M3D|R3D|SFM3D|D?S|STRI)(\d)", name)
    if not count or int(count[1]) not in _SURFACES:
        raise keyword.fault("mudline does not know this type of element. Use plane ones, such as CPE3, CPE6 or CPE8.")
    return _SURFACES[int(count[1])], int(count[1])


def _in_full(written: str, known: Iterable[str], shortest: int) -> str:
    """Spell a name out. Abaqus ignores spaces and letter case, and takes any start that tells it from the others."""
    name = written.replace(" ", "").upper()
    starting = [each for each in known if each.startswith(name)]
    return name if name in starting or len(name) < shortest or not starting else starting[0]
