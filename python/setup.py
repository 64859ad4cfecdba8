"""Puts the Rust crate into the sdist. In a checkout it is the folder above, which an archive cannot reach."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
# Cargo wants every target that the manifest names.
CRATE = ["Cargo.*", "README.md", "src/**/*.rs", "benches/*.rs", "examples/*.rs"]
REWRITTEN = [
    ("pyproject.toml", '"../Cargo.toml"', '"crate/Cargo.toml"'),
    ("Cargo.toml", 'path = ".."', 'path = "crate"'),
    ("Cargo.toml", "[workspace]", '[workspace]\nexclude = ["crate"]'),
]


class SdistWithCrate(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        if (HERE / "crate").is_dir():
            shutil.copytree(HERE / "crate", Path(base_dir, "crate"), dirs_exist_ok=True)
            return
        for file in (file for pattern in CRATE for file in HERE.parent.glob(pattern)):
            copy = Path(base_dir, "crate", file.relative_to(HERE.parent))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(file, copy)
        for name, old, new in REWRITTEN:
            copy = Path(base_dir, name)
            text = copy.read_text()
            # It may be a hard link to the original.
            copy.unlink()
            copy.write_text(text.replace(old, new))


setup(cmdclass={"sdist": SdistWithCrate})
