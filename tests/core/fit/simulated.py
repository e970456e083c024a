"""Lives and repairs played out from known values, and what the fits make of them."""

import numpy as np
import pandas as pd

from core.fit.fitting import fit_log
from core.plant.made_up import export, make_orders, make_truth

SHAPE, SCALE = 2.0, 100.0


def late_entries(dice, parts):
    """Only parts that reach their entry age are ever seen."""
    lives, entries = SCALE * dice.weibull(SHAPE, 4 * parts), dice.uniform(0, 120, 4 * parts)
    lives, entries = lives[lives > entries][:parts], entries[lives > entries][:parts]
    return pd.DataFrame({"time": np.minimum(lives, entries + 60), "failed": lives < entries + 60, "entry": entries})


def inspections(dice, parts):
    """Each part is looked at three times, at a spacing of its own."""
    lives, steps = SCALE * dice.weibull(SHAPE, parts), dice.choice([30.0, 45.0], parts)
    passed = np.minimum(lives // steps, 3)
    return pd.DataFrame({"lower": passed * steps, "upper": np.where(passed < 3, (passed + 1) * steps, np.nan)})


def coverage(make, logs, parts=60):
    """The share of logs whose 90 % bounds hold the true shape, and the true scale."""
    dice = np.random.default_rng(0)
    log = pd.concat(make(dice, parts).assign(component=f"C{number}") for number in range(logs))
    fits = fit_log("life", log.to_csv(index=False)).fits
    return [
        np.mean([fit.bounds[key][0] <= truth <= fit.bounds[key][1] for fit in fits])
        for key, truth in (("shape", SHAPE), ("scale", SCALE))
    ]


def told_to_wear_out(seeds):
    """Whether each was, of the made-up plants' renewed components with 30 failures: those that wear, and those not."""
    wearing, others = [], []
    for seed in seeds:
        truth = make_truth(seed)
        fits = {fit.name: fit for fit in fit_log("repairs", export(make_orders(truth, seed))).fits}
        for row in truth:
            if row.after_failure == "new" and (fit := fits[row.name]).failures >= 30 and not 1 < row.shape < 2:
                (wearing if row.shape >= 2 else others).append(fit.verdict.startswith("It wears out"))
    return wearing, others
