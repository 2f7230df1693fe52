"""A lab of machines with real SSH servers, each in a network namespace of its own with no route out.

The driver's machine is one more namespace. Keys, config and home folders are in a temporary folder, and the `ssh` on
the driver's PATH is the real one, told to read that config. It needs root.
"""

import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from harness import succeeds, wait_until, write

SSHD = "/usr/sbin/sshd"


def can_build_lab():
    return os.getuid() == 0 and Path(SSHD).exists() and succeeds("unshare", "--net", "--mount", "ip", "link")


class Lab:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="lab", dir="/tmp"))
        self._machines, self._servers = {}, []
        for key in ("host_key", "user_key"):
            subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", self.folder / key], check=True)
        self._add_machine("driver")
        self._ip("driver", "link add switch type bridge", "address add 10.78.0.1/24 dev switch", "link set switch up")
        write(self.folder, "known_hosts", f"* {(self.folder / 'host_key.pub').read_text()}")
        settings = f"IdentityFile {self.folder}/user_key\nUserKnownHostsFile {self.folder}/known_hosts\n"
        write(self.folder, "config", settings + "IdentityAgent none\nUpdateHostKeys no\n")
        wrapper = f'#!/bin/sh\nexec {shutil.which("ssh")} -F {self.folder}/config "$@"\n'
        write(self.folder, "bin/ssh", wrapper).chmod(0o755)
        self.environment = {"PATH": f"{self.folder}/bin:{os.environ['PATH']}"}

    def prefix(self, name="driver"):
        """Runs a command in that machine's network."""
        return ["nsenter", f"--net=/proc/{self._machines[name].pid}/ns/net"]

    def name_host(self, name, number):
        with (self.folder / "config").open("a") as config:
            config.write(f"Host {name}\n  HostName 10.78.0.{number}\n")

    def add_host(self, name, *, hidden=(), variables=None, knows_user=True, prefix=()):
        """A host with one core, which cannot see the `hidden` folders. `prefix` is a command that runs its sshd."""
        number = len(self._machines) + 1
        self._add_machine(name)
        self.name_host(name, number)
        pair = f"link add port{number} type veth peer name eth0 netns {self._machines[name].pid}"
        self._ip("driver", pair, f"link set port{number} master switch up")
        self._ip(name, f"address add 10.78.0.{number}/24 dev eth0", "link set eth0 up")
        home = self.folder / name
        variables = {"HOME": home, "TMPDIR": home} | (variables or {})
        settings = f"""
            HostKey {self.folder}/host_key
            AuthorizedKeysFile {self.folder / "user_key.pub" if knows_user else "none"}
            StrictModes no
            PidFile none
            PasswordAuthentication no
            KbdInteractiveAuthentication no
            PermitUserRC no
            SetEnv {" ".join(f"{key}={value}" for key, value in variables.items())}
        """
        write(home, "sshd_config", settings)
        cores = sorted(os.sched_getaffinity(0))
        steps = [f"hostname {name}", "mount -t tmpfs none /run", "mkdir /run/sshd"]
        steps += [f"mount -t tmpfs none {folder}" for folder in hidden]
        server = f"{SSHD} -D -E {home}/log -f {home}/sshd_config"
        steps += [f"exec taskset -c {cores[number % len(cores)]} {' '.join(prefix)} {server}"]
        command = [*self.prefix(name), "unshare", "--mount", "--uts", "sh", "-ec", "; ".join(steps)]
        self._servers.append(subprocess.Popen(command))
        wait_until(lambda: (home / "log").exists() and "listening" in (home / "log").read_text(), f"sshd on {name}")

    def processes(self, name):
        """All that run in that machine's network, but for the lab's own."""
        own = {process.pid for process in (*self._machines.values(), *self._servers)}
        network, found = Path(f"/proc/{self._machines[name].pid}/ns/net").readlink(), []
        for process in psutil.process_iter():
            with suppress(OSError):
                if process.pid not in own and Path(f"/proc/{process.pid}/ns/net").readlink() == network:
                    found.append(process)
        return found

    def is_idle(self):
        return not any(self.processes(name) for name in self._machines)

    def power_cycle(self, name):
        """Everything on the host is killed at once, and it accepts logins again."""
        for process in self.processes(name):
            with suppress(psutil.Error):
                process.kill()

    def close(self):
        for name in self._machines:
            self.power_cycle(name)
        for process in (*self._servers, *self._machines.values()):
            process.kill()
            process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _add_machine(self, name):
        """A process that keeps a namespace alive for as long as this one lives."""
        command = ["unshare", "--net", "sh", "-c", "ip link set lo up && echo && exec cat"]
        self._machines[name] = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._machines[name].stdout.readline()

    def _ip(self, name, *commands):
        for command in commands:
            subprocess.run([*self.prefix(name), "ip", *command.split()], check=True)
