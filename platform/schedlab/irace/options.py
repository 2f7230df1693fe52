"""irace's scenario options, by what schedlab does with each."""

HONOURED = (
    *("parameterFile", "forbiddenFile", "configurationsFile", "digits"),
    *("trainInstancesDir", "trainInstancesFile", "instances", "testInstancesDir", "testInstancesFile", "testInstances"),
    *("targetRunner", "targetRunnerLauncher", "targetRunnerLauncherArgs", "targetCmdline", "execDir", "boundMax"),
    *("targetRunnerTimeout", "targetRunnerRetries", "deterministic", "parallel"),
    *("maxExperiments", "minExperiments", "maxTime", "seed", "firstTest", "confidence"),
)

# They leave what is tuned, and what a run measures, as it is. By the reason to give.
NOTED = {
    "schedlab searches in its own way": (
        *("elitist", "elitistNewInstances", "elitistLimit", "sampleInstances", "softRestart", "softRestartThreshold"),
        *("nbIterations", "nbExperimentsPerIteration", "minNbSurvival", "nbConfigurations", "mu", "postselection"),
        *("testType", "eachTest", "blockSize", "budgetEstimation", "minMeasurableTime"),
    ),
    "schedlab keeps its own record, in the results folder": ("logFile", "debugLevel", "quiet", "scenarioFile"),
    "schedlab spreads the runs itself": ("loadBalancing", "mpi"),
    "the winner is tested, against the defaults": ("testNbElites", "testIterationElites"),
    "runs are not capped": ("cappingType", "cappingAfterFirstTest", "boundType", "boundDigits", "boundAsTimeout"),
    "only a runner written in R could read it": ("targetRunnerData",),
}

# With the value at which each does nothing, and the way out. Empty text and NULL do nothing either.
REFUSED = {
    "targetEvaluator": (None, "let the target runner print the cost itself"),
    "targetRunnerParallel": (None, "remove it; schedlab spreads the runs itself"),
    "repairConfiguration": (None, "repair in the target runner, or use dependent ranges and [forbidden]"),
    "recoveryFile": (None, "remove it; a tuning resumes from its own results folder"),
    "batchmode": (0, "let the target runner do the run itself, and send the whole tuning with schedlab submit"),
    "aclib": (0, "wrap the runner in one that follows irace's own protocol"),
    "capping": (0, "with capping = 0, every run gets the whole of boundMax"),
    "boundPar": (1, "let the target runner add the penalty to its cost"),
}

ALL = (*HONOURED, *(name for names in NOTED.values() for name in names), *REFUSED)
