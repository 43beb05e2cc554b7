"""Judge distinct random claims, and print each fault and the counts."""

from __future__ import annotations

import gc
import json
import time
from collections import Counter
from collections.abc import Iterator
from itertools import count, islice
from typing import TextIO

import click

from benchmarks.soundness.claims import YEARLY, claim
from benchmarks.soundness.sources import Claim
from benchmarks.soundness.trial import ROUTINE, findings

TEXT = {"encoding": "utf-8"}


@click.command()
@click.option("--claims", default=1000, help="How many distinct claims.")
@click.option("--seed", "first", default=0, help="The first seed.")
@click.option("--yearly", default=YEARLY, help="The share of claims that start from a yearly rule for one life.")
@click.option("--thorough", "every", default=1, help="One seed in this many has a thorough trial, with its steps.")
@click.option("--tried", type=click.File("a+", **TEXT), help="Claims to pass over, to which this run adds its own.")
@click.option("--log", type=click.File("w", **TEXT), help="A line of JSON for each finding of note.")
def main(claims: int, first: int, yearly: float, every: int, tried: TextIO | None, log: TextIO | None) -> None:
    gc.set_threshold(50_000, 20, 100)
    counts: Counter[str] = Counter()
    for number, (seed, drawn) in enumerate(islice(_distinct(first, yearly, tried), claims), 1):
        counts[f"made: {drawn.kind}"] += 1
        for finding, detail in findings(drawn, seed % every == 0):
            counts[finding] += 1
            if log and finding not in ROUTINE:
                print(json.dumps([seed, finding, drawn.text, str(detail)], ensure_ascii=False), file=log, flush=True)
            elif finding.isupper():
                click.echo(f"# seed {seed}: {finding}: {detail}\n{drawn.text}\n---")
        if number % 1000 == 0 or number == claims:
            click.echo(f"{number} claims, to seed {seed}, {time.process_time():.0f} s: {dict(sorted(counts.items()))}")
    raise SystemExit(any(map(str.isupper, counts)))


def _distinct(first: int, yearly: float, tried: TextIO | None) -> Iterator[tuple[int, Claim]]:
    seen: set[str] = set()
    if tried:
        tried.seek(0)
        seen.update(map(json.loads, tried))
    for seed in count(first):
        try:
            drawn = claim(seed, yearly)
        except Exception as error:
            click.echo(f"# seed {seed}: no claim could be made: {error!r}")
            continue
        if drawn.text not in seen:
            seen.add(drawn.text)
            if tried:
                print(json.dumps(drawn.text), file=tried)
            yield seed, drawn


main()
