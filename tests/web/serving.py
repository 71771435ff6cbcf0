"""`acceptance serve` in a process of its own, and a rig that talks to it."""

import json
import os
import re
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection


class Served:
    def __init__(self, folder, *flags):
        self.folder, self.flags, self.port = folder, flags, 0

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        """Listen on a free port, or on the same one as before."""
        command = [
            sys.executable,
            "-m",
            "acceptance",
            "serve",
            self.folder,
            "--port",
            str(self.port),
            *self.flags,
        ]
        environment = {key: value for key, value in os.environ.items() if not key.startswith("ACCEPTANCE_")}
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment)
        found = re.search(r"http://127\.0\.0\.1:(\d+)/", self.process.stdout.readline())
        assert found, "The console printed no address."
        self.address, self.port = found[0], int(found[1])

    def stop(self):
        self.process.terminate()
        self.process.communicate(timeout=60)
        return self.process.returncode

    def request(self, path, body=None):
        """The status and the bytes of the answer to a GET, or to a POST of JSON."""
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=150)) as connection:
            if body is None:
                connection.request("GET", path)
            else:
                connection.request("POST", path, json.dumps(body), {"Content-Type": "application/json"})
            response = connection.getresponse()
            return response.status, response.read()
