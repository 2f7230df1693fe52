# From the repository's root: docker build --file deploy/Dockerfile --tag schedlab:0.2.0 .
FROM python:3.11-slim

# KubeRay's health probes call wget.
RUN apt-get update && apt-get install --yes --no-install-recommends wget && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml constraints.txt README.md LICENSE /source/
COPY instances /source/instances
COPY solvers /source/solvers
COPY dashboards /source/dashboards
COPY platform /source/platform
# ray[default] adds the job server that KubeRay submits to.
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source 'ray[default]' && rm -rf /source

RUN useradd --create-home --uid 1000 schedlab && mkdir /experiments && chown schedlab /experiments
USER 1000
# Without this file, a Ray head asks cloud metadata addresses where it runs.
RUN echo '{}' > ~/ray_bootstrap_config.yaml
ENV RAY_USAGE_STATS_ENABLED=0
WORKDIR /experiments
CMD ["schedlab", "--help"]
