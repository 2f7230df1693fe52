# One sweep on an autoscaling cluster, for KubeRay 1.6 or newer: kubectl apply -f deploy/rayjob.yaml
# The claim schedlab-experiments holds the spec and its instances, and receives the results.
# Only the head mounts it. Replace the image by your build of deploy/Dockerfile.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: schedlab
spec:
  entrypoint: schedlab run /experiments/experiment.toml --out /experiments/results --address auto
  shutdownAfterJobFinishes: true
  backoffLimit: 3 # a retry resumes from the stored runs
  rayClusterSpec:
    rayVersion: "2.61.0"
    enableInTreeAutoscaling: true
    authOptions:
      mode: token
    headGroupSpec:
      rayStartParams:
        num-cpus: "0" # the head's cores are for the driver
      template:
        spec:
          securityContext:
            fsGroup: 1000
          containers:
            - name: head
              image: schedlab:0.2.0
              resources:
                requests: { cpu: "2", memory: 6Gi }
                limits: { cpu: "2", memory: 6Gi }
              volumeMounts:
                - { name: experiments, mountPath: /experiments }
          volumes:
            - name: experiments
              persistentVolumeClaim:
                claimName: schedlab-experiments
    workerGroupSpecs:
      - groupName: solvers
        replicas: 0
        minReplicas: 0
        maxReplicas: 20
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: schedlab:0.2.0
                resources:
                  requests: { cpu: "8", memory: 20Gi }
                  limits: { cpu: "8", memory: 20Gi }
