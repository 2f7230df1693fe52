# irace 4 with its default settings. Runs are asked for on standard output and answered on standard input.
# Arguments: the parameter table, the defaults, the budget, the seed and the number of instances.
arguments <- commandArgs(trailingOnly = TRUE)
parameters <- irace::readParameters(text = arguments[1])
answers <- file("stdin", "r")

say <- function(word, configuration, ...) {
  values <- vapply(parameters$names, function(name) format(configuration[[name]], scientific = FALSE), "")
  cat("\n", word, " ", paste(c(values, ...), collapse = " "), "\n", sep = "")
  flush(stdout())
}

defaults <- tempfile()
writeLines(c(paste(parameters$names, collapse = " "), arguments[2]), defaults)
scenario <- list(
  parameters = parameters,
  targetRunner = function(experiment, scenario) {
    say("RUN", experiment$configuration, experiment$instance, experiment$seed)
    list(cost = as.numeric(readLines(answers, 1)))
  },
  instances = seq_len(as.integer(arguments[5])) - 1L,
  maxExperiments = as.integer(arguments[3]),
  seed = as.integer(arguments[4]),
  configurationsFile = defaults,
  logFile = ""
)
say("BEST", irace::irace(scenario)[1, ])
