"""The addresses of an experiment's two saved views."""

from typing import NamedTuple

RANKING, PARALLEL = "ranking", "parallel"


class Place(NamedTuple):
    """Where an experiment's view is within an MLflow store."""

    experiment_id: str
    owner: str  # empty in a results folder's own store

    def view_key(self, view: str) -> str:
        return "-".join(filter(None, ("schedlab", view, self.owner)))

    def link(self, server: str, view: str) -> str:
        query = f"workflowType=machine_learning&viewStateShareKey={self.view_key(view)}"
        mode = "&compareRunsMode=CHART" if view == PARALLEL else ""
        return f"{server.rstrip('/')}/#/experiments/{self.experiment_id}/runs?{query}{mode}"
