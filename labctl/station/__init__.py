"""One run, for every front end: plan a stage, store it, test it, store the readings, decide."""

from labctl.station.job import Job, plan_job, sim_rig
from labctl.station.session import resume_run, start_run
from labctl.station.watcher import Watcher

__all__ = ["Job", "Watcher", "plan_job", "resume_run", "sim_rig", "start_run"]
