"""Runs the ONNX file named, with default options, on the images on standard input.

--check adds ONNX's checker, and --reference runs ONNX's own evaluator in place of ONNX Runtime.
"""

import json
import sys

import numpy as np
import onnxruntime

ELEMENTS = {"tensor(float)": "float32", "tensor(double)": "float64"}


def main() -> None:
    if "--check" in sys.argv:
        import onnx

        onnx.checker.check_model(onnx.load(sys.argv[1]), full_check=True)
    runtime = onnxruntime.InferenceSession(sys.argv[1])
    names = [output.name for output in runtime.get_outputs()]
    types = {x.name: ELEMENTS[x.type] for x in runtime.get_inputs()}
    run = runtime.run
    if "--reference" in sys.argv:
        from onnx.reference import ReferenceEvaluator

        run = ReferenceEvaluator(sys.argv[1]).run
    outputs = []
    for case in json.load(sys.stdin):
        given = {"image": case, **case.get("inputs", {})}
        values = run(names, {name: np.array(x["data"], types[name]).reshape(x["dims"]) for name, x in given.items()})
        outputs.append({name: value.ravel().tolist() for name, value in zip(names, values, strict=True)})
    field = json.loads(runtime.get_modelmeta().custom_metadata_map["surfmove.field"])
    json.dump({"field": field, "outputs": outputs}, sys.stdout)


if __name__ == "__main__":
    main()
