"""Work for the workers: the queue, leases, recovery, and finding what a change outdates."""

from campaigns.jobs.heartbeat import beat, held_up, served_queues
from campaigns.jobs.leases import MOST_ATTEMPTS, Superseded, claim, finish, give_back, kept, renew
from campaigns.jobs.priority import give_way
from campaigns.jobs.queue import (
    INTERACTIVE_LIMIT,
    OPEN,
    add,
    embedded_worker,
    hurry,
    is_rechecking,
    job_batches,
    reduce_again,
    release,
    send,
)
from campaigns.jobs.recovery import resume, sweep

__all__ = [
    "INTERACTIVE_LIMIT",
    "MOST_ATTEMPTS",
    "OPEN",
    "Superseded",
    "add",
    "beat",
    "claim",
    "embedded_worker",
    "finish",
    "give_back",
    "give_way",
    "held_up",
    "hurry",
    "is_rechecking",
    "job_batches",
    "kept",
    "reduce_again",
    "release",
    "renew",
    "resume",
    "send",
    "served_queues",
    "sweep",
]
