"""Tasks in processes of their own, so that a time limit really stops one and a crash costs nothing else."""

from actsym.workers.jobs import Answered, answer, reply
from actsym.workers.pool import Pool
from actsym.workers.process import Worker, WorkerLost

__all__ = ["Answered", "Pool", "Worker", "WorkerLost", "answer", "reply"]
