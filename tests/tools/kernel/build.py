"""Builds a small Linux with simulated GPIO and I2C from Debian's `linux-source`, and caches it."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PACKAGES = "linux-source build-essential flex bison bc libelf-dev qemu-system-x86 busybox-static"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "relay-panel-kernel"
_FOR_PYTHON = """
    64BIT PRINTK TTY SERIAL_8250 SERIAL_8250_CONSOLE BLK_DEV_INITRD BINFMT_ELF BINFMT_SCRIPT PROC_FS SYSFS
    DEVTMPFS SHMEM TMPFS FUTEX EPOLL EVENTFD SIGNALFD TIMERFD POSIX_TIMERS HIGH_RES_TIMERS MULTIUSER
    FILE_LOCKING NET UNIX
"""
_FOR_HOST_FILES = "INET PCI VIRTIO_MENU VIRTIO_PCI NET_9P NET_9P_VIRTIO NETWORK_FILESYSTEMS 9P_FS"
_FOR_PINS = "GPIOLIB GPIO_CDEV GPIO_SIM CONFIGFS_FS I2C I2C_CHARDEV MODULES MODULE_UNLOAD"
_BUILT_IN = f"{_FOR_PYTHON} {_FOR_HOST_FILES} {_FOR_PINS}".split()


def built_kernel(jobs):
    """The folder that holds `bzImage` and `i2c-stub.ko`."""
    sources = sorted(Path("/usr/src").glob("linux-source-*.tar.xz"))
    if not sources:
        sys.exit(f"Install: {PACKAGES}")
    folder = CACHE / hashlib.sha256(f"{sources[-1]} {_BUILT_IN}".encode()).hexdigest()[:12]
    if not (folder / "bzImage").exists():
        print(f"Building a kernel into {folder}. This takes some minutes, once.", flush=True)
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            _build(sources[-1], Path(scratch), folder, jobs)
    return folder


def _build(source, tree, folder, jobs):
    def run(*command):
        subprocess.run(command, cwd=tree, check=True, stdout=subprocess.DEVNULL)

    run("tar", "xf", str(source), "--strip-components=1")
    run("make", "tinyconfig")
    # i2c-stub can only be a module.
    run("scripts/config", *(word for name in _BUILT_IN for word in ("-e", name)), "-m", "I2C_STUB")
    run("scripts/config", "-d", "IPV6", "-d", "KERNEL_XZ", "-e", "KERNEL_GZIP")
    run("make", "olddefconfig")
    settings = (tree / ".config").read_text().split()
    if dropped := [name for name in _BUILT_IN if f"CONFIG_{name}=y" not in settings]:
        sys.exit(f"This kernel source needs further options for: {', '.join(dropped)}")
    run("make", f"-j{jobs}", "bzImage", "modules")
    shutil.copy(tree / "drivers/i2c/i2c-stub.ko", folder)
    shutil.copy(tree / "arch/x86/boot/bzImage", folder)
