"""The `actsym` command."""

import click

from actsym.cli.batch import batch

main = click.Group(commands=[batch])
