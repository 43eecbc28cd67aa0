import type { Picture } from '../features/feature.js';
import type { Usage } from './model.js';
import { prepare } from './prepare.js';
import { openSession, type Port, type Runtime, type Session, type Tensor } from './runtime.js';

/** An ONNX image model, loaded. */
export class Network {
  static async open(runtime: Runtime, file: string, threads = 1): Promise<Network> {
    return new Network(runtime, await openSession(runtime, file, threads));
  }

  private constructor(
    private readonly runtime: Runtime,
    readonly session: Session,
  ) {}

  get input(): Port {
    return this.session.inputMetadata[0]!;
  }

  /** Whether it takes red, green and blue for each pixel, as TensorFlow's models do, and not as three planes. */
  get isInterleaved(): boolean {
    return this.input.shape?.[3] === 3;
  }

  /** Some models take exactly so many pictures. */
  get #fixedBatch(): number | undefined {
    const size = this.input.shape?.[0];
    return typeof size === 'number' && size > 0 ? size : undefined;
  }

  async embed(pictures: readonly Picture[], usage: Usage): Promise<Float32Array[]> {
    const prepared = pictures.map((picture) => prepare(picture, usage));
    const embeddings: Float32Array[] = [];
    while (prepared.length > 0)
      embeddings.push(...(await this.#run(prepared.splice(0, this.#fixedBatch ?? Infinity), usage)));
    return embeddings;
  }

  async #run(pictures: readonly Float32Array[], { side, output }: Usage): Promise<Float32Array[]> {
    const count = this.#fixedBatch ?? pictures.length;
    const area = side * side;
    const data = new Float32Array(count * 3 * area);
    for (const [at, planes] of pictures.entries()) {
      const levels = this.isInterleaved ? planes.map((_, to) => planes[(to % 3) * area + Math.floor(to / 3)]!) : planes;
      data.set(levels, at * 3 * area);
    }
    const shape = this.isInterleaved ? [count, side, side, 3] : [count, 3, side, side];
    const inputs = { [this.input.name]: new this.runtime.Tensor('float32', data, shape) };
    const result = (await this.session.run(inputs, [output]))[output]!;
    if (result.type !== 'float32' || result.dims[0] !== count || result.dims.length < 2 || result.dims.length > 4) {
      throw new Error(`its output "${output}" is ${result.type} [${result.dims}], not 32-bit floats for each picture`);
    }
    return pictures.map((_, at) => this.#pool(result, at));
  }

  /** A transformer's tokens give their first, the class token. A map of features gives each feature's mean. */
  #pool({ dims, data }: Tensor, picture: number): Float32Array {
    const size = data.length / dims[0]!;
    const all = data.subarray(picture * size, (picture + 1) * size);
    if (dims.length < 4) return all.slice(0, dims.at(-1));
    const means = new Float32Array(dims[this.isInterleaved ? 3 : 1]!);
    const cells = size / means.length;
    for (const [at, value] of all.entries()) {
      means[this.isInterleaved ? at % means.length : Math.floor(at / cells)]! += value / cells;
    }
    return means;
  }
}
