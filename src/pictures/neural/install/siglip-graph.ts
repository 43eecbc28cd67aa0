import { SIGLIP } from '../model.js';
import { ByteLayers, type Linear } from './byte-layers.js';
import { OnnxWriter } from './onnx-writer.js';
import type { Weights } from './safetensors.js';

const { side: SIDE, dimensions: WIDTH, output: OUTPUT } = SIGLIP;
const PATCH = 16;
const PATCHES = (SIDE / PATCH) ** 2;
const LAYERS = 12;
const HEADS = 12;
const EPSILON = 1e-6;
const INPUT = 'input';

/** One half of SigLIP 2 as an ONNX file. Each takes one picture or sentence at a time, and gives its embedding. */
export class SiglipGraph {
  readonly #graph = new OnnxWriter();
  readonly #layers = new ByteLayers(this.#graph);
  readonly #weights: Weights;

  /** From a prepared picture. */
  static forPictures(weights: Weights): Uint8Array {
    return new SiglipGraph(weights, 'vision_model').#pictureHalf();
  }

  /** From the embeddings of a sentence's tokens. Their table is most of the model, and is kept apart. */
  static forSentences(weights: Weights): Uint8Array {
    return new SiglipGraph(weights, 'text_model').#textHalf();
  }

  private constructor(weights: Weights, half: string) {
    this.#weights = (name) => weights(`${half}.${name}`);
  }

  #pictureHalf(): Uint8Array {
    const graph = this.#graph;
    const filters = graph.floats(this.#weights('embeddings.patch_embedding.weight'), [WIDTH, 3, PATCH, PATCH]);
    const bias = graph.floats(this.#weights('embeddings.patch_embedding.bias'));
    const planes = graph.node('Conv', [INPUT, filters, bias], { strides: [PATCH, PATCH] });
    const rows = graph.node('Reshape', [planes, graph.wholes(1, WIDTH, PATCHES)]);
    const tokens = this.#encode(graph.node('Transpose', [rows], { perm: [0, 2, 1] }));
    return this.#finish([1, 3, SIDE, SIDE], this.#pool(this.#normalise(tokens, 'post_layernorm')));
  }

  /** A sentence's embedding is made from its last token, which is mostly padding. */
  #textHalf(): Uint8Array {
    const graph = this.#graph;
    const { tokens } = SIGLIP.text;
    const last = graph.node('Slice', [this.#encode(INPUT), ...[tokens - 1, tokens, 1].map((at) => graph.wholes(at))]);
    const embedding = this.#layers.apply(this.#normalise(last, 'final_layer_norm'), this.#linear('head'));
    return this.#finish([1, tokens, WIDTH], embedding);
  }

  #finish(shape: readonly number[], embedding: string): Uint8Array {
    this.#graph.node('Flatten', [embedding], {}, OUTPUT);
    return this.#graph.finish(SIGLIP.name, { name: INPUT, shape }, { name: OUTPUT, shape: [1, WIDTH] });
  }

  #encode(embedded: string): string {
    const graph = this.#graph;
    const positions = this.#weights('embeddings.position_embedding.weight');
    let tokens = graph.node('Add', [embedded, graph.floats(positions, [positions.length / WIDTH, WIDTH])]);
    for (let at = 0; at < LAYERS; at++) {
      const layer = `encoder.layers.${at}`;
      const parts = ['q', 'k', 'v'].map((part) => this.#linear(`${layer}.self_attn.${part}_proj`));
      const projected = this.#layers.afterNormalising(this.#normalise(tokens, `${layer}.layer_norm1`), parts);
      const mixed = graph.node('Add', [tokens, this.#attend(projected, `${layer}.self_attn`)]);
      tokens = this.#addPerceptron(mixed, `${layer}.layer_norm2`, `${layer}.mlp`);
    }
    return tokens;
  }

  /** A picture's embedding is what one learned token gathers from its patches. */
  #pool(patches: string): string {
    const [matrix, bias] = [
      this.#weights('head.attention.in_proj_weight'),
      this.#weights('head.attention.in_proj_bias'),
    ];
    const [query, ...keyAndValue] = [0, 1, 2].map((part) => ({
      matrix: matrix.subarray(part * WIDTH * WIDTH, (part + 1) * WIDTH * WIDTH),
      bias: bias.subarray(part * WIDTH, (part + 1) * WIDTH),
    }));
    const probe = this.#graph.floats(this.#weights('head.probe'), [1, 1, WIDTH]);
    const projected = [this.#layers.apply(probe, query!), ...this.#layers.afterNormalising(patches, keyAndValue)];
    return this.#addPerceptron(this.#attend(projected, 'head.attention'), 'head.layernorm', 'head.mlp');
  }

  #attend(projected: readonly string[], name: string): string {
    const attended = this.#graph.node('com.microsoft:MultiHeadAttention', projected, { num_heads: HEADS });
    return this.#layers.apply(attended, this.#linear(`${name}.out_proj`));
  }

  #addPerceptron(tokens: string, norm: string, name: string): string {
    const widened = this.#layers.afterNormalising(this.#normalise(tokens, norm), [this.#linear(`${name}.fc1`)]);
    const activated = this.#graph.node('com.microsoft:FastGelu', widened);
    return this.#graph.node('Add', [tokens, this.#layers.apply(activated, this.#linear(`${name}.fc2`))]);
  }

  #normalise(tokens: string, name: string): string {
    const { matrix: gain, bias } = this.#linear(name);
    const factors = [gain, bias].map((part) => this.#graph.floats(part));
    return this.#graph.node('LayerNormalization', [tokens, ...factors], { epsilon: EPSILON });
  }

  #linear(name: string): Linear {
    return { matrix: this.#weights(`${name}.weight`), bias: this.#weights(`${name}.bias`) };
  }
}
