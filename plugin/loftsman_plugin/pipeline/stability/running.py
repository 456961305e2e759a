"""Running a stability case, with worker processes for a large lifting chart."""

from __future__ import annotations

from pathlib import Path

from loftsman._progress import Progress
from loftsman.api.stability import StabilityCheck, add_lifting_chart, check_stability, count_chart_searches
from loftsman_plugin.pipeline.workers import cores, worker_pool

# A process takes a few seconds to start, so by default one is added only for each so many searches.
_SEARCHES_A_JOB = 400
# It also takes 200 MB, so by default there are no more than these.
_MOST_JOBS = 2


def run_case(path: Path, progress: Progress, chart: bool, jobs: int | None) -> StabilityCheck:
    """`jobs` is the number of processes for the chart. If it is None, it is chosen by the chart's size."""
    check = check_stability(path, chart=False, progress=progress)
    if not chart:
        return check
    if jobs is None:
        jobs = min(cores(), _MOST_JOBS, 1 + count_chart_searches(check) // _SEARCHES_A_JOB)
    if jobs == 1:
        return add_lifting_chart(check, progress)
    with worker_pool(jobs) as pool:
        return add_lifting_chart(check, progress, pool)
