"""Options that several commands share."""

import click

from actsym import limits

timeout = click.option("--timeout", type=click.FloatRange(0, min_open=True), default=limits.TIMEOUT, metavar="SECONDS")
