// What the benchmarks of the two learned features share. They need a Python with torch, transformers 5 and pillow: set
// PYTHON to name it. The models go into a scratch cache; with HF_HOME set, those that are there are not downloaded.
import { availableParallelism } from 'node:os';
import { certificates, program, pythonPeer, scratch, timed } from './measure.js';

const pytorch = pythonPeer('pytorch_reference.py', 'torch, PIL', 'torch transformers pillow');
process.env.XDG_CACHE_HOME = scratch();
const env = { ...process.env, ...certificates };

export function install(feature) {
  timed(program('qdb', 'model', 'install', '--feature', feature), { env });
}

/** On all the cores. pytorch_reference.py says what it takes and gives. */
export function inPyTorch(request) {
  const input = JSON.stringify({ ...request, threads: availableParallelism() });
  return JSON.parse(timed(pytorch, { env, input }).output);
}

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

export const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

export function report(what, figure, digits, target, isMet = true) {
  console.log(`${what}: ${figure.toFixed(digits)}${target ? `; target ${target}` : ''}${isMet ? '' : ', MISSED'}`);
}

/** The least cosine of the first records' stored vectors with PyTorch's `embeddings`. */
export async function reportAgreement(relation, feature, embeddings, target) {
  let least = 1;
  for (const [at, floats] of embeddings.entries()) {
    const [{ vectors }] = await relation.featureData(at + 1, [feature]);
    least = Math.min(least, cosine(floats, vectors[feature]));
  }
  const what = `Least cosine of a stored vector with PyTorch's, ${embeddings.length} Met paintings`;
  report(what, least, 4, `${target} or more`, least >= target);
}
