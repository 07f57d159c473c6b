"""A wheel must hold all that the checkout runs with, and cope with the other package named `panel`."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from importlib.metadata import Distribution
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("panel", "hw", "state_machines", "wiring")


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def files_of(root):
    paths = (path for package in PACKAGES for path in (root / package).rglob("*"))
    return {path.relative_to(root) for path in paths if path.is_file() and "__pycache__" not in path.parts}


def test_the_wheel_holds_every_file_of_the_packages_and_no_tests(unpacked):
    launcher = Path("panel/cli/launcher.py")
    assert files_of(unpacked) == files_of(ROOT) - {launcher}
    assert (unpacked / "relay_panel_launcher.py").read_bytes() == (ROOT / launcher).read_bytes()
    assert not (unpacked / "tests").exists()


def test_it_runs_from_any_folder(unpacked, tmp_path):
    program = "import panel.cli.main as m; print(m.__file__); m.main()"
    result = subprocess.run(
        [sys.executable, "-c", program, "check", "vnpn-box", "--wiring", "vnpn-box"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(unpacked)},
        capture_output=True,
        text=True,
    )
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith(str(unpacked))
    assert "Skříňka VNPN" in result.stdout


def install_other_panel(site):
    """A stand-in for HoloViz's distribution, which has files of the same names as ours."""
    (site / "panel").mkdir(parents=True, exist_ok=True)
    for name in ("__init__.py", "__main__.py"):
        (site / "panel" / name).write_text("raise ImportError('the other panel was imported')\n")
    (site / "panel-1.8.2.dist-info").mkdir()


def install_ours(unpacked, site):
    shutil.copytree(unpacked, site, dirs_exist_ok=True)


def run_script(site, *arguments, checkout=()):
    """As the wheel's console script does. `-S` keeps this checkout's own editable install out of sight."""
    (script,) = Distribution.at(next(site.glob("relay_panel-*.dist-info"))).entry_points
    program = f"from {script.module} import {script.attr}; {script.attr}()"
    path = os.pathsep.join(map(str, [site, *checkout, sysconfig.get_path("purelib")]))
    return subprocess.run(
        [sys.executable, "-S", "-c", program, "check", "vnpn-box", *arguments],
        cwd=site.parent,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )


@pytest.fixture
def site(tmp_path):
    return tmp_path / "site"


def test_the_script_is_silent_beside_packages_of_similar_names(unpacked, site):
    install_ours(unpacked, site)
    (site / "panel_material_ui-0.4.dist-info").mkdir()
    (site / "panel-extras.egg-info").mkdir()
    result = run_script(site)
    assert (result.returncode, result.stderr) == (0, "")
    assert "Skříňka VNPN" in result.stdout


def test_installed_over_the_other_panel_it_warns_and_works(unpacked, site):
    install_other_panel(site)
    install_ours(unpacked, site)
    result = run_script(site)
    assert result.returncode == 0
    assert "Skříňka VNPN" in result.stdout
    assert result.stderr.startswith("warning: The unrelated package 'panel' 1.8.2")
    assert "pipx" in result.stderr
    assert "install --force-reinstall --no-deps panel==1.8.2" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ((), "error: The unrelated package 'panel' 1.8.2"),
        (("--language", "cs"), "chyba: Vedle relay-panel je nainstalován"),
        (("--language=CS",), "chyba: Vedle relay-panel je nainstalován"),
    ],
)
def test_overwritten_by_the_other_panel_it_says_so(unpacked, site, arguments, start):
    install_ours(unpacked, site)
    install_other_panel(site)
    result = run_script(site, *arguments)
    assert (result.returncode, result.stdout) == (3, "")
    assert result.stderr.startswith(start)
    assert "pipx" in result.stderr


def test_an_editable_install_that_the_other_panel_hides_says_so(unpacked, site):
    shutil.copytree(unpacked, site, ignore=shutil.ignore_patterns(*PACKAGES))
    install_other_panel(site)
    result = run_script(site, "--language", "cs", checkout=[ROOT])
    assert result.returncode == 3
    assert result.stderr.startswith("chyba: Vedle relay-panel je nainstalován")


def test_after_the_other_panel_is_uninstalled_it_asks_to_be_installed_again(unpacked, site):
    install_ours(unpacked, site)
    (site / "panel/__init__.py").unlink()
    result = run_script(site)
    assert result.returncode == 3
    assert "Install relay-panel again" in result.stderr


def test_the_wheel_runs_as_a_module(unpacked):
    path = sysconfig.get_path("purelib")
    command = [sys.executable, "-S", "-m", "panel", "check", "vnpn-box"]
    result = subprocess.run(command, cwd=unpacked, env=os.environ | {"PYTHONPATH": path}, capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"valid" in result.stdout
