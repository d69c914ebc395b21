"""What Abaqus and Gmsh may write for one small mesh: a square of two triangles."""

import numpy as np
import pytest

from mudline import InputError
from mudline.readers.meshes.files import read_mesh

NODES = "*Node\n1, 0., 0.\n2, 1.0D0,,\n3, 1., 1.\n4, 0., 1.\n"
CELLS = "*Element, type=CPE3\n1, 1, 2, 3\n2, 1, 3, 4\n"
GMSH = """$MeshFormat\n4.1 0 8\n$EndMeshFormat
$PhysicalNames\n2\n1 1 "bed"\n2 1 "bed"\n$EndPhysicalNames
$Entities\n0 2 1 0\n1 0 0 0 1 0 0 1 -1 0\n2 0 1 0 1 1 0 1 7 0\n1 0 0 0 1 1 0 1 -1 0\n$EndEntities
$Nodes\n1 4 1 40\n2 1 0 4\n10\n20\n30\n40\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes
$Elements\n3 4 1 4\n1 1 1 1\n1 10 20\n1 2 1 1\n2 30 40\n2 1 2 2\n3 10 20 30\n4 10 30 40\n$EndElements
$NodeData\nanything\n$EndNodeData
"""


def read(folder, text, name="mesh.inp"):
    (folder / name).write_text(text)
    return read_mesh(folder / name)


def assembly(placing="", sets="", part_sets=""):
    return (
        f"*Part, name=Soil\n{NODES}{CELLS}{part_sets}*End Part\n*Part, name=Unused\n{NODES}{CELLS}*End Part\n"
        f"*Assembly, name=A\n*Instance, name=Soil-1, part=SOIL\n{placing}*End Instance\n"
        f"*Node, nset=RP\n1, 9., 9.\n{sets}*End Assembly\n"
    )


def test_gmsh_groups_may_be_signed_unnamed_or_share_a_name(tmp_path):
    mesh = read(tmp_path, GMSH, "mesh.msh")
    assert {name: pairs.tolist() for name, pairs in mesh.lines.items()} == {"bed": [[0, 1]], "7": [[2, 3]]}
    assert mesh.regions["bed"].tolist() == [0, 1]


def test_abaqus_may_abbreviate_continue_and_change_case(tmp_path):
    cells = "*ELEM,\n ty=cpe3, ELS=All\n1, 1,\n2, 3\n2, 1, 3, 4,\n"
    sets = "*els, elset=Fill,\n gen\n2, 999999999999\n*Elset, elset=both\nFILL, 1\n*node output\nU\n"
    mesh = read(tmp_path, NODES.upper() + cells + sets)
    assert {name: cells.tolist() for name, cells in mesh.regions.items()} == {
        "All": [0, 1],
        "Fill": [1],
        "both": [0, 1],
    }


def test_an_instance_is_moved_and_then_turned(tmp_path):
    mesh = read(tmp_path, assembly("2., 0., 0.\n0., 0., 0., 0., 0., 1., 90.\n"))
    np.testing.assert_allclose(mesh.points[:, :2], [[0, 2], [0, 3], [-1, 3], [-1, 2]], atol=1e-12)


def test_sets_and_surfaces_of_the_assembly_refer_to_the_instance(tmp_path):
    sets = (
        "*Nset, nset=top, instance=Soil-1\n3, 4\n*Nset, nset=low\nSoil-1.1, SOIL-1.2, 1\n"
        "*Elset, elset=_s, internal, instance=Soil-1\n2\n*Surface, type=ELEMENT, name=left\n_s, S3\n"
    )
    mesh = read(tmp_path, assembly(sets=sets))
    assert {name: nodes.tolist() for name, nodes in mesh.node_sets.items()} == {"top": [2, 3], "low": [0, 1]}
    assert mesh.lines["left"].tolist() == [[3, 0]]


def test_a_set_of_the_part_is_not_merged_with_one_of_the_assembly(tmp_path):
    mesh = read(tmp_path, assembly(part_sets="*Elset, elset=a\n1\n", sets="*Elset, elset=A, instance=Soil-1\n2\n"))
    assert "a" in mesh.ambiguous and [cells.tolist() for cells in mesh.regions.values()] == [[0], [1]]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (NODES + CELLS + "*Nmap, nset=a, type=scale\n0, 0\n", r"line 9, \*Nmap.*may change the mesh"),
        ("*System\n1., 2., 0.\n" + NODES + CELLS, r"\*System"),
        (NODES.replace("*Node", "*Node, system=C") + CELLS, "system=C"),
        (NODES + CELLS.replace("CPE3", "CAX3"), "axisymmetric"),
        (NODES + CELLS.replace("CPE3", "C3D4"), "3D mesh"),
        (NODES + CELLS[:-4], "cut off"),
        (NODES + CELLS + "*Elset, elset=a\nnowhere\n", "nowhere"),
        (assembly(sets="*Instance, name=B, part=Unused\n*End Instance\n"), "2 instances"),
    ],
    ids=range(8),
)
def test_what_is_not_followed_is_refused_by_name(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, text)
