import { DINOV2 } from '../model.js';
import { OnnxWriter } from './onnx-writer.js';
import { resizePositions } from './positions.js';
import type { Weights } from './safetensors.js';

const { side: SIDE, dimensions: WIDTH, output: OUTPUT } = DINOV2;
const PATCH = 14;
const GRID = SIDE / PATCH;
const LAYERS = 12;
const HEADS = 6;
const EPSILON = 1e-6;
const INPUT = 'pixel_values';

/** DINOv2-small as an ONNX file: from a batch of prepared pictures to the class token of each. */
export class Dinov2Graph {
  readonly #graph = new OnnxWriter();

  constructor(private readonly weights: Weights) {}

  write(): Uint8Array {
    const graph = this.#graph;
    let tokens = this.#tokens();
    for (let layer = 0; layer < LAYERS; layer++)
      tokens = this.#layer(tokens, `encoder.layer.${layer}`, layer === LAYERS - 1);
    graph.node('Flatten', [this.#normalise(tokens, 'layernorm')], {}, OUTPUT);
    return graph.finish(
      DINOV2.name,
      { name: INPUT, shape: ['pictures', 3, SIDE, SIDE] },
      { name: OUTPUT, shape: ['pictures', WIDTH] },
    );
  }

  /** The class token is an empty patch in front, whose position embedding carries its value. */
  #tokens(): string {
    const graph = this.#graph;
    const weights = (name: string) => this.weights(`embeddings.${name}`);
    const filters = graph.floats(weights('patch_embeddings.projection.weight'), [WIDTH, 3, PATCH, PATCH]);
    const bias = graph.floats(weights('patch_embeddings.projection.bias'));
    const planes = graph.node('Conv', [INPUT, filters, bias], { strides: [PATCH, PATCH] });
    const rows = graph.node('Reshape', [planes, graph.wholes(0, WIDTH, GRID * GRID)]);
    const patches = graph.node('Transpose', [rows], { perm: [0, 2, 1] });
    const padded = graph.node('Pad', [patches, graph.wholes(0, 1, 0, 0, 0, 0)]);

    const trained = weights('position_embeddings');
    const positions = new Float32Array((1 + GRID * GRID) * WIDTH);
    positions.set(weights('cls_token').map((value, at) => value + trained[at]!));
    positions.set(resizePositions(trained.subarray(WIDTH), WIDTH, GRID), WIDTH);
    return graph.node('Add', [padded, graph.floats(positions, [1 + GRID * GRID, WIDTH])]);
  }

  #layer(tokens: string, layer: string, isLast: boolean): string {
    const graph = this.#graph;
    // Only the class token is read in the end, so the last layer need not finish the others.
    const wanted = (all: string) =>
      isLast ? graph.node('Slice', [all, graph.wholes(0), graph.wholes(1), graph.wholes(1)]) : all;
    const normalised = this.#normalise(tokens, `${layer}.norm1`);
    const projected = ['query', 'key', 'value'].map((part) =>
      this.#project(part === 'query' ? wanted(normalised) : normalised, `${layer}.attention.attention.${part}`),
    );
    const attended = graph.node('com.microsoft:MultiHeadAttention', projected, { num_heads: HEADS });
    const mixed = this.#addTo(wanted(tokens), attended, `${layer}.attention.output.dense`, `${layer}.layer_scale1`);
    const [matrix, bias] = this.#linear(`${layer}.mlp.fc1`);
    const widened = graph.node('MatMul', [this.#normalise(mixed, `${layer}.norm2`), matrix]);
    const activated = graph.node('com.microsoft:BiasGelu', [widened, bias]);
    return this.#addTo(mixed, activated, `${layer}.mlp.fc2`, `${layer}.layer_scale2`);
  }

  #addTo(tokens: string, branch: string, projection: string, scale: string): string {
    return this.#graph.node('Add', [tokens, this.#project(branch, projection, this.weights(`${scale}.lambda1`))]);
  }

  #project(tokens: string, name: string, factors?: Float32Array): string {
    const [matrix, bias] = this.#linear(name, factors);
    return this.#graph.node('Add', [this.#graph.node('MatMul', [tokens, matrix]), bias]);
  }

  #normalise(tokens: string, name: string): string {
    const factors = ['weight', 'bias'].map((part) => this.#graph.floats(this.weights(`${name}.${part}`)));
    return this.#graph.node('LayerNormalization', [tokens, ...factors], { epsilon: EPSILON });
  }

  /** A linear layer of PyTorch's, transposed for ONNX, with a factor for each output folded in. */
  #linear(name: string, factors?: Float32Array): [matrix: string, bias: string] {
    const rows = this.weights(`${name}.weight`);
    const bias = this.weights(`${name}.bias`);
    const outputs = bias.length;
    const inputs = rows.length / outputs;
    const matrix = new Float32Array(rows.length);
    for (let output = 0; output < outputs; output++) {
      const factor = factors?.[output] ?? 1;
      bias[output]! *= factor;
      for (let input = 0; input < inputs; input++)
        matrix[input * outputs + output] = factor * rows[output * inputs + input]!;
    }
    return [this.#graph.floats(matrix, [inputs, outputs]), this.#graph.floats(bias)];
  }
}
