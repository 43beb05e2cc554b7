"""Oversized problems, by each way in, in processes that may use 1.5 GB."""

import json
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

import actsym
from actsym import limits
from actsym.tasks import prove

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")

CAPPED = ["sh", "-c", 'ulimit -v 1500000 && exec "$@"', "sh", sys.executable]
TIMEOUT = "0.2"
YEARS = 10**9


def squares(keyword, square):
    lines = [f"{keyword} F_{k + 1} = {square.replace('F', f'F_{k}')}" for k in range(60)]
    return "\n".join([f"{keyword} F_0 = A_x + 1", *lines, "prove F_60 = 1"])


def in_each_task(formula, other, settings=""):
    tasks = ["prove {} = {}", "verify\n  {}\n  = {}", "simplify {}", "find {}", "check {} against {}"]
    return [settings + task.format(formula, other) for task in tasks]


REFUSED = {
    "prove " + "(" * 20_000 + "v" + ")" * 20_000 + " = v": "nesting",
    "prove " + r"\frac{1}{" * 100 + "v" + "}" * 100 + " = v": "nesting",
    "prove v = " + "v + " * 2_000_000 + "v": "formula length",
    "prove 9^(9^(9^9)) = 1": "number size",
    "prove 1e999999999 = 1": "number size",
    squares("let", "F^2"): "expansion",
    squares("let", "F F"): "expansion",
    "\\def\\a{\\a\\a}\nprove \\a = 1": "expansion",
}
ENDLESS = [
    *in_each_task("(A_x + ä_x + P_y + q_z + i)^5000", "1"),
    *in_each_task(f"ä_<x:{YEARS}>", f"1 + a_<x:{YEARS - 2}>"),
    *in_each_task(f"ä_<40:{YEARS}>", f"a_<40:{YEARS}>", "table sult\ngiven i = 5%\n"),
    f"prove sum(k = 1..{YEARS}, 1/k) = 1",
    "prove " + " ".join(f"(1 + F_{k})" for k in range(60)) + " = 1",
    squares("given", "F^2"),
]

IN_A_THREAD = """
import json, sys, actsym
from concurrent.futures import ThreadPoolExecutor

def reply(text):
    try:
        return {"results": [result.to_json() for result in actsym.run(text, timeout=float(sys.argv[1]))]}
    except actsym.LimitError as error:
        return {"error": {"message": error.message}}

for answer in ThreadPoolExecutor(1).map(reply, json.load(sys.stdin)):
    print(json.dumps(answer))
"""


def replies_of(*arguments, stdin=""):
    done = subprocess.run([*CAPPED, *arguments], input=stdin, capture_output=True, encoding="utf-8", timeout=600)
    assert done.stderr == ""
    return [json.loads(line) for line in done.stdout.splitlines()]


def by_python(problems, _):
    return replies_of("-c", IN_A_THREAD, TIMEOUT, stdin=json.dumps(problems))


def by_command(problems, folder):
    for k, text in enumerate(problems):
        (folder / f"{k:02}.act").write_text(text, encoding="utf-8")
    return replies_of("-m", "actsym", "run", "--json", "--timeout", TIMEOUT, str(folder))


def by_batch(problems, _):
    lines = "".join(json.dumps({"text": text}) + "\n" for text in problems)
    return replies_of("-m", "actsym", "batch", "--timeout", TIMEOUT, stdin=lines)


def by_server(problems, _):
    command = [*CAPPED, "-m", "actsym", "serve", "--port", "0", "--timeout", TIMEOUT]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            with httpx.Client(base_url=address, timeout=600, trust_env=False) as client:
                return [client.post("/api/run", json={"text": text}).json() for text in problems]
        finally:
            server.send_signal(signal.SIGINT)


@pytest.mark.parametrize("way", [by_python, by_command, by_batch, by_server])
def test_each_is_refused_by_name_or_comes_to_an_end(way, tmp_path):
    problems = [*REFUSED, *(ENDLESS if way in (by_python, by_batch) else ENDLESS[-3:])]
    for text, reply in zip(problems, way(problems, tmp_path), strict=True):
        if text in REFUSED:
            assert re.search(f"the limit on ({REFUSED[text]}|request size)", reply["error"]["message"]), text[:80]
        else:
            [result] = reply["results"]
            assert result["status"] not in ("proved", "valid", "correct"), text
            assert "fault" not in (result.get("reason") or ""), text


@pytest.mark.parametrize("in_a_thread", [False, True])
def test_python_code_that_ignores_the_clock_is_stopped(monkeypatch, in_a_thread):
    def spin(task):
        while True:
            pass

    def ask():
        return actsym.prove("d = i v", timeout=0.05)

    monkeypatch.setattr(prove, "run", spin)
    with ThreadPoolExecutor(1) as threads:
        result = threads.submit(ask).result() if in_a_thread else ask()
    assert (result.status, result.reason) == ("unknown", "the time limit of 0.05 s was reached")


def test_input_just_within_the_limits_is_read():
    depth = limits.NESTING - 1
    assert actsym.prove("(" * depth + "v" + ")" * depth + " = 1 - d").ok
    assert actsym.prove(f"10^{limits.NUMBER_DIGITS - 1} > 1").ok
