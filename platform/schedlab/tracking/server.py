"""MLflow's web server: `python -m schedlab.tracking.server HOST PORT`, for the store in MLFLOW_BACKEND_STORE_URI.

The command `mlflow server` imports MLflow, and then starts a second process that imports it again. This is that
second process alone, which halves the wait.
"""

import gc
import logging
import os
import sys
import warnings
from pathlib import Path
from typing import Any

# On a first visit, MLflow shows its GenAI pages and opens a chat panel over a third of the window.
_FIRST_VISIT = """<script>
localStorage["mlflow.assistant.fab.autoOpenedOnFirstLoad_v1"] ??= "true";
localStorage["mlflow.workflowType_v1"] ??= '"machine_learning"';
</script>"""


def main(host: str, port: str) -> None:
    uri = os.environ["MLFLOW_BACKEND_STORE_URI"]
    warnings.simplefilter("ignore")  # about MLflow's own dependencies
    gc.disable()  # importing makes many objects and no garbage
    try:
        import uvicorn  # first, as MLflow then guards against requests from foreign web pages

        from mlflow.server import constants  # isort: skip

        os.environ[constants.BACKEND_STORE_URI_ENV_VAR] = os.environ[constants.REGISTRY_STORE_URI_ENV_VAR] = uri
        os.environ[constants.SERVE_ARTIFACTS_ENV_VAR] = "true"
        os.environ[constants.ARTIFACT_ROOT_ENV_VAR] = "mlflow-artifacts:/"
        os.environ[constants.ARTIFACTS_DESTINATION_ENV_VAR] = "./mlartifacts"
        from mlflow.server import app as pages
        from mlflow.server.fastapi_app import app
        from mlflow.server.handlers import initialize_backend_stores
    except (ImportError, AttributeError):  # another MLflow is laid out differently
        options = ["--host", host, "--port", port, "--workers", "1"]
        os.execv(sys.executable, [sys.executable, "-P", "-m", "mlflow", "server", *options])
    logging.getLogger("mlflow").setLevel(logging.WARNING)
    try:
        initialize_backend_stores(uri, uri, "mlflow-artifacts:/")
    except Exception as error:
        sys.exit(f"MLflow cannot open its store: {error}")
    _preset_preferences(pages)
    gc.freeze()
    gc.enable()
    uvicorn.run(app, host=host, port=int(port), log_level="warning")


def _preset_preferences(pages: Any) -> None:
    index = Path(pages.static_folder, "index.html")
    if index.is_file() and "serve" in pages.view_functions:
        text = index.read_text(encoding="utf-8").replace("<head>", f"<head>{_FIRST_VISIT}", 1)
        pages.view_functions["serve"] = lambda: text


if __name__ == "__main__":
    main(*sys.argv[1:])
