"""Install the top-level folders under the one name `mudline`. pyproject.toml has the rest, but cannot say this."""

from pathlib import Path

from setuptools import setup

HERE = Path(__file__).parent
ROOT_PACKAGE = "app"  # this folder is `mudline` itself, and any other is `mudline.NAME`


def package_folders() -> dict[str, str]:
    folders = {}
    for top in sorted(HERE.glob("*/__init__.py")):
        for marker in sorted(top.parent.rglob("__init__.py")):
            folder = marker.parent.relative_to(HERE)
            inner_names = folder.parts[1:] if folder.parts[0] == ROOT_PACKAGE else folder.parts
            folders[".".join(["mudline", *inner_names])] = folder.as_posix()
    return folders


setup(
    packages=list(package_folders()),
    package_dir=package_folders(),
)
