"""The language server under a stream of edits."""

import json
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any, NamedTuple


class Editing(NamedTuple):
    milliseconds: float  # the median, from an edit to its diagnostics
    early_megabytes: int  # resident after a tenth of the edits
    final_megabytes: int


def edit_repeatedly(piforall: str, path: Path, text: str, edits: int) -> Editing:
    """Each edit sends the whole file, with a last declaration that has a new name."""
    server = subprocess.Popen([piforall, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    requests, replies = server.stdin, server.stdout
    assert requests and replies

    def exchange(message: dict[str, Any]) -> tuple[float, Any]:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        start = time.perf_counter()
        requests.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        requests.flush()
        length = int(replies.readline().split()[1])
        reply = replies.read(length + 2)
        return time.perf_counter() - start, json.loads(reply)

    def megabytes() -> int:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(server.pid)])) // 1024

    exchange({"id": 1, "method": "initialize", "params": {"capabilities": {}}})
    opened = {"uri": path.as_uri(), "languageId": "pi", "version": 0, "text": text}
    exchange({"method": "textDocument/didOpen", "params": {"textDocument": opened}})
    times: list[float] = []
    early = 0
    for version in range(1, edits + 1):
        params = {
            "textDocument": {"uri": path.as_uri(), "version": version},
            "contentChanges": [{"text": f"{text}\nedit{version} = (TRUSTME : Bool)\n"}],
        }
        seconds, reply = exchange({"method": "textDocument/didChange", "params": params})
        assert [problem["code"] for problem in reply["params"]["diagnostics"]] == ["hole"]
        times.append(seconds)
        early = megabytes() if version == edits // 10 else early
    result = Editing(1000 * statistics.median(times), early, megabytes())
    server.kill()
    server.wait()
    return result
