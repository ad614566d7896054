"""Runs a sim command against a reader of its own, and ends it as soon as its card is in."""

import socket
import subprocess
import sys


def main(command: list[str]) -> None:
    with socket.create_server(("127.0.0.1", 0)) as reader:
        reader.settimeout(60)
        with subprocess.Popen([*command, "--vpcd", f"127.0.0.1:{reader.getsockname()[1]}"]) as sim:
            try:
                reader.accept()[0].close()
            finally:
                sim.terminate()


if __name__ == "__main__":
    main(sys.argv[1:])
