"""`make test-kernel`: real lgpio, gpiozero and smbus2 on a real kernel with simulated chips, under QEMU.

The guest sees this computer's files read-only, so it runs this very checkout with this very Python.
"""

import argparse
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.tools.kernel.build import PACKAGES, built_kernel

PROJECT = Path(__file__).parents[3]
PASSED = "KERNEL TEST PASSED"
_INIT = """#!/busybox sh
/busybox mount -t devtmpfs dev /dev
exec </dev/console >/dev/console 2>&1
/busybox mount -t 9p -o trans=virtio,ro,cache=loose,msize=512000 host /host
/busybox mount -t proc proc /host/proc
/busybox mount -t sysfs sys /host/sys
/busybox mount -t configfs config /host/sys/kernel/config
/busybox mount -t devtmpfs dev /host/dev
/busybox mount -t tmpfs run /host/run
/busybox mount --bind /cpuinfo /host/proc/cpuinfo
/busybox insmod /i2c-stub.ko chip_addr=0x20
export TMPDIR=/run HOME=/run PYTHONDONTWRITEBYTECODE=1 PYTHONPATH={project}
/busybox chroot /host {python} -u -m tests.tools.kernel.guest && echo {passed}
/busybox reboot -f
"""


def main():
    parser = argparse.ArgumentParser(prog="make test-kernel", description=__doc__)
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="for building the kernel")
    jobs = parser.parse_args().jobs
    if platform.machine() != "x86_64" or not all(map(shutil.which, ("qemu-system-x86_64", "busybox"))):
        sys.exit(f"This test needs an x86-64 Debian with: {PACKAGES}")
    kernel = built_kernel(jobs)
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if _boot(kernel / "bzImage", _initramfs(Path(scratch), kernel)) else "The test failed.")


def _initramfs(scratch, kernel):
    root = scratch / "root"
    for folder in ("dev", "host"):
        (root / folder).mkdir(parents=True)
    shutil.copy(shutil.which("busybox"), root)
    shutil.copy(kernel / "i2c-stub.ko", root)
    (root / "cpuinfo").write_text("Revision\t: c03111\n")  # gpiozero takes this for a Pi 4
    project, python = shlex.quote(str(PROJECT)), shlex.quote(sys.executable)
    (root / "init").write_text(_INIT.format(project=project, python=python, passed=PASSED))
    (root / "init").chmod(0o755)
    names = "\n".join(path.name for path in root.iterdir()).encode()
    archive = scratch / "initramfs"
    with archive.open("wb") as out:
        cpio = ["busybox", "cpio", "-o", "-H", "newc"]
        subprocess.run(cpio, input=names, cwd=root, stdout=out, stderr=subprocess.DEVNULL, check=True)
    return archive


def _boot(image, initramfs):
    command = [
        *(
            "timeout",
            "900",
            "qemu-system-x86_64",
            "-accel",
            "tcg",
            "-cpu",
            "max",
            "-m",
            "512",
            "-nic",
            "none",
        ),
        *("-display", "none", "-serial", "stdio", "-no-reboot", "-kernel", image, "-initrd", initramfs),
        *("-append", "console=ttyS0 quiet panic=-1"),
        *("-virtfs", "local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap"),
    ]
    has_passed = False
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, errors="replace"
    ) as qemu:
        for line in qemu.stdout:
            print(line, end="", flush=True)
            has_passed |= line.strip() == PASSED
    return has_passed


if __name__ == "__main__":
    main()
