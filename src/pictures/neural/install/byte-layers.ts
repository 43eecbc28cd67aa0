/*
 * Linear layers that multiply bytes, which is about four times as fast as with floats.
 *
 * The runtime rounds all of a layer's input on one scale. In a transformer a few numbers are a hundred times the
 * others, which would all become 0. So the input is first turned by a Hadamard matrix, which spreads each number over
 * a block, and the weights are turned alike, which leaves the product as it was. Where whole tokens stand out, each
 * is also brought to the same size, and its result scaled back.
 */
import { spread } from '../hadamard.js';
import type { OnnxWriter } from './onnx-writer.js';

/** A power of two that divides the length of every input. */
const BLOCK = 64;
/** Half of what a byte holds: processors without VNNI add pairs of products in 16 bits, which more would overflow. */
const LARGEST_WEIGHT = 64;

/** As PyTorch keeps it: a row of the matrix for each output. */
export interface Linear {
  readonly matrix: Float32Array;
  readonly bias: Float32Array;
}

/** Rounds each row on a scale of its own, to whole numbers up to `largest`. */
export function roundRows(matrix: Float32Array, width: number, largest: number) {
  const levels = new Int8Array(matrix.length);
  const scales = new Float32Array(matrix.length / width);
  for (let row = 0; row < scales.length; row++) {
    const [start, end] = [row * width, (row + 1) * width];
    let peak = 0;
    for (let at = start; at < end; at++) peak = Math.max(peak, Math.abs(matrix[at]!));
    const scale = peak / largest || 1;
    for (let at = start; at < end; at++) levels[at] = Math.floor(matrix[at]! / scale + 0.5);
    scales[row] = scale;
  }
  return { levels, scales };
}

/** Adds such layers to a graph whose values have the shape [1, tokens, width]. */
export class ByteLayers {
  readonly #hadamard: string;

  constructor(private readonly graph: OnnxWriter) {
    const identity = Float32Array.from({ length: BLOCK * BLOCK }, (_, at) => (at % (BLOCK + 1) === 0 ? 1 : 0));
    this.#hadamard = graph.floats(spread(identity, BLOCK), [BLOCK, BLOCK]);
  }

  /** Applies several layers to tokens that are all of about one size, as they are after a normalisation. */
  afterNormalising(tokens: string, layers: readonly Linear[]): string[] {
    const turned = this.#turned(tokens, layers[0]!);
    return layers.map((layer) => this.#multiply(turned, layer, this.graph.floats(layer.bias)));
  }

  /** Applies a layer to tokens of any sizes. */
  apply(tokens: string, layer: Linear): string {
    const { graph } = this;
    const turned = this.#turned(tokens, layer);
    const peaks = graph.node('ReduceMax', [graph.node('Abs', [turned])], { axes: [2] });
    const sizes = graph.node('Max', [peaks, graph.floats(Float32Array.of(1e-9))]);
    const product = this.#multiply(graph.node('Div', [turned, sizes]), layer);
    return graph.node('Add', [graph.node('Mul', [product, sizes]), graph.floats(layer.bias)]);
  }

  #turned(tokens: string, { matrix, bias }: Linear): string {
    const { graph } = this;
    const blocks = graph.node('Reshape', [tokens, graph.wholes(-1, BLOCK)]);
    const turned = graph.node('MatMul', [blocks, this.#hadamard]);
    return graph.node('Reshape', [turned, graph.wholes(1, -1, matrix.length / bias.length)]);
  }

  #multiply(turned: string, { matrix, bias: { length: outputs } }: Linear, bias = ''): string {
    const { graph } = this;
    const inputs = matrix.length / outputs;
    const { levels, scales } = roundRows(spread(matrix.slice(), BLOCK), inputs, LARGEST_WEIGHT);
    const transposed = new Int8Array(levels.length);
    for (let output = 0; output < outputs; output++) {
      for (let input = 0; input < inputs; input++)
        transposed[input * outputs + output] = levels[output * inputs + input]!;
    }
    const weights = [graph.bytes(transposed, [inputs, outputs]), graph.floats(scales)];
    // The empty name leaves out the weights' zero point.
    return graph.node('com.microsoft:DynamicQuantizeMatMul', [turned, ...weights, '', bias]);
  }
}
