"""A trained model as a joblib file, for Python users. Such a file is written, and never read."""

from pathlib import Path

import joblib

from pywindsheet.actions.train.figures import Trained
from pywindsheet.files import whole_file


def export_model(trained: Trained, path: Path) -> None:
    """It holds plain data and scikit-learn's estimators, so it loads without pywindsheet."""
    result, turbines = trained.turbines, {}
    for name, turbine in result.model.turbines.items():
        member = turbine.members[0]
        turbines[name] = {
            "estimator": result.estimators[name],
            "inputs": member.inputs.headings,
            "curve": member.curve and (member.curve.speed_ms, member.curve.value),
        }
    with whole_file(path) as file:
        joblib.dump({"model": trained.packed.rows, "turbines": turbines}, file, compress=3)
