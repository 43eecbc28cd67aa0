import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemCode } from '../../base/errors.js';
import { userCacheFolder } from '../../store/disk-cache.js';

/** How a picture becomes a model's input. */
export interface Preparation {
  /** The input's side in pixels. */
  readonly side: number;
  /** The shorter side is brought to this, and the centre is cut out. Without it the whole picture is squeezed in. */
  readonly shorterSide?: number | undefined;
  /** For red, green and blue, on a scale of 0 to 1. */
  readonly mean: readonly number[];
  readonly deviation: readonly number[];
}

/** How a model is fed and read. */
export interface Usage extends Preparation {
  /** The name of the output that is the embedding. */
  readonly output: string;
}

/** An ONNX image model in the user's cache. */
export interface Model extends Usage {
  /** Stands for the weights and all else that shapes an embedding. Vectors are stored under it. */
  readonly id: string;
  readonly name: string;
  /** Of the ONNX file. */
  readonly sha256: string;
  readonly dimensions: number;
}

export const DEFAULT_MODEL = {
  id: 'dinov2-small',
  name: 'facebook/dinov2-small',
  side: 224,
  shorterSide: 256,
  mean: [0.485, 0.456, 0.406],
  deviation: [0.229, 0.224, 0.225],
  output: 'embedding',
  dimensions: 384,
} as const satisfies Omit<Model, 'sha256'>;

export const INSTALL_COMMAND = '"qdb model install"';
/** The description of the model in use. Replacing this file is what changes the model. */
export const CURRENT = 'current.json';

export function neuralPath(...path: string[]): string {
  return join(userCacheFolder(), 'neural', ...path);
}

export function modelFile({ id }: Pick<Model, 'id'>): string {
  return neuralPath(`${id}.onnx`);
}

/** A description that is damaged or cannot be read counts as none: installing mends both. */
export function readModel(name = CURRENT): Model | undefined {
  try {
    const model: Model | null = JSON.parse(readFileSync(neuralPath(name), 'utf8'));
    const isWhole =
      model &&
      [model.id, model.name, model.sha256, model.output].every((text) => typeof text === 'string') &&
      [model.side, model.dimensions].every((count) => Number.isInteger(count) && count > 0) &&
      [model.mean, model.deviation].every((levels) => levels?.length === 3);
    return isWhole ? model : undefined;
  } catch (error) {
    if (error instanceof SyntaxError || systemCode(error)) return undefined;
    throw error;
  }
}
