"""Tasks in processes of their own, so that a time limit really stops one and a crash costs nothing else."""

from actsym.workers.jobs import Answered, answer, reply
from actsym.workers.long_jobs import at_length, mark, proofread, shown
from actsym.workers.pool import Pool
from actsym.workers.process import Abandoned, Worker

__all__ = ["Abandoned", "Answered", "Pool", "Worker", "answer", "at_length", "mark", "proofread", "reply", "shown"]
