"""Tasks in processes of their own, so that a time limit really stops one and a crash costs nothing else."""

from actsym.workers.jobs import Answered, answer, reply
from actsym.workers.long_jobs import Document, in_worker, mark, proofread
from actsym.workers.pool import Pool
from actsym.workers.process import Abandoned, Worker

__all__ = ["Abandoned", "Answered", "Document", "Pool", "Worker", "answer", "in_worker", "mark", "proofread", "reply"]
