"""Runs the ONNX file named, with default options, on the images on standard input.

It prints the outputs of ONNX Runtime. With --reference, ONNX's checker reads the file, and its evaluator runs it too.
"""

import json
import sys

import numpy as np
import onnxruntime

ELEMENTS = {"tensor(float)": "float32", "tensor(double)": "float64"}


def main() -> None:
    runtime = onnxruntime.InferenceSession(sys.argv[1])
    names = [output.name for output in runtime.get_outputs()]
    types = {x.name: ELEMENTS[x.type] for x in runtime.get_inputs()}
    evaluators = {"runtime": runtime.run}
    if "--reference" in sys.argv:
        import onnx
        from onnx.reference import ReferenceEvaluator

        onnx.checker.check_model(onnx.load(sys.argv[1]), full_check=True)
        evaluators["reference"] = ReferenceEvaluator(sys.argv[1]).run
    outputs: dict[str, list[dict[str, list[float]]]] = {evaluator: [] for evaluator in evaluators}
    for case in json.load(sys.stdin):
        given = {"image": case, **case.get("inputs", {})}
        for evaluator, run in evaluators.items():
            values = run(names, {name: np.array(x["data"], types[name]).reshape(x["dims"]) for name, x in given.items()})
            outputs[evaluator].append({name: value.ravel().tolist() for name, value in zip(names, values, strict=True)})
    field = json.loads(runtime.get_modelmeta().custom_metadata_map["surfmove.field"])
    json.dump({"field": field, "outputs": outputs}, sys.stdout)


if __name__ == "__main__":
    main()
