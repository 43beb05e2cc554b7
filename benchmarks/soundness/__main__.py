"""Judge distinct random claims, and print each fault and the counts."""

from __future__ import annotations

import gc
import json
import time
from collections import Counter
from itertools import count
from typing import TextIO

import click

from benchmarks.soundness.claims import claim
from benchmarks.soundness.trial import findings

ROUTINE = ("proved", "refuted", "proved, and held in cases", "counterexample replayed", "line of steps held")


@click.command()
@click.option("--claims", default=1000, help="How many distinct claims.")
@click.option("--seed", "first", default=0, help="The first seed.")
@click.option("--thorough", "every", default=1, help="One seed in this many has a thorough trial, with its steps.")
@click.option("--log", type=click.File("w", encoding="utf-8"), help="A line of JSON for each finding of note.")
def main(claims: int, first: int, every: int, log: TextIO | None) -> None:
    gc.set_threshold(50_000, 20, 100)
    counts: Counter[str] = Counter()
    seen: set[str] = set()
    for seed in count(first):
        try:
            drawn = claim(seed)
        except Exception as error:
            counts["CRASH IN PRINTING OR READING"] += 1
            click.echo(f"# seed {seed}: {error!r}")
            continue
        if drawn.text in seen:
            continue
        seen.add(drawn.text)
        counts[f"made: {drawn.kind}"] += 1
        for finding, detail in findings(drawn, seed % every == 0):
            counts[finding] += 1
            if log and finding not in (*ROUTINE, "steps checked"):
                print(json.dumps([seed, finding, drawn.text, str(detail)], ensure_ascii=False), file=log, flush=True)
            elif finding.isupper():
                click.echo(f"# seed {seed}: {finding}: {detail}\n{drawn.text}\n---")
        if len(seen) % 1000 == 0 or len(seen) == claims:
            click.echo(
                f"{len(seen)} claims, to seed {seed}, {time.process_time():.0f} s: {dict(sorted(counts.items()))}"
            )
        if len(seen) == claims:
            raise SystemExit(any(map(str.isupper, counts)))


main()
