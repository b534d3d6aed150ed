// Runs an ONNX file in ONNX Runtime on the images that come as JSON on standard input, each as
// {dims, data}, and prints the outputs by name.
import { readFileSync } from "node:fs";
import { env, InferenceSession, Tensor } from "onnxruntime-web";

env.wasm.numThreads = 1;
const session = await InferenceSession.create(readFileSync(process.argv[2]));
/** @type {{dims: number[], data: number[]}[]} */
const images = JSON.parse(readFileSync(0, "utf8"));
const results = [];
for (const { dims, data } of images) {
  const outputs = await session.run({ image: new Tensor("float32", data, dims) });
  const lists = Object.entries(outputs).map(([name, t]) => [name, [.../** @type {Float32Array} */ (t.data)]]);
  results.push(Object.fromEntries(lists));
}
console.log(JSON.stringify(results));
