"""From failure logs to the inputs that the models need. `fitting.fit_log` is the way in."""
