import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemCode } from '../../base/errors.js';
import { userCacheFolder } from '../../store/disk-cache.js';

/** The features that need a model. */
export const LEARNED_NAMES = ['neural', 'meaning'] as const;

export type LearnedName = (typeof LEARNED_NAMES)[number];

/** How a picture becomes a model's input. */
export interface Preparation {
  /** The input's side in pixels. */
  readonly side: number;
  /** The shorter side is brought to this, and the centre is cut out. Without it the whole picture is squeezed in. */
  readonly shorterSide?: number | undefined;
  /** Without it, a picture is resized by a bicubic filter. */
  readonly isBilinear?: boolean;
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
  /** Only the model of `meaning` has a text half: how many tokens it takes, and the checksum of its ONNX file. */
  readonly text?: { readonly tokens: number; readonly sha256: string };
}

/** What is known of a model before its files are built. */
export type ModelDesign = Omit<Model, 'sha256' | 'text'> & { readonly text?: { readonly tokens: number } };

export const DINOV2 = {
  id: 'dinov2-small',
  name: 'facebook/dinov2-small',
  side: 224,
  shorterSide: 256,
  mean: [0.485, 0.456, 0.406],
  deviation: [0.229, 0.224, 0.225],
  output: 'embedding',
  dimensions: 384,
} as const satisfies ModelDesign;

export const SIGLIP = {
  id: 'siglip2-base',
  name: 'google/siglip2-base-patch16-224',
  side: 224,
  isBilinear: true,
  mean: [0.5, 0.5, 0.5],
  deviation: [0.5, 0.5, 0.5],
  output: 'embedding',
  dimensions: 768,
  text: { tokens: 64 },
} as const satisfies ModelDesign;

export const USUAL_MODELS: Record<LearnedName, ModelDesign> = { neural: DINOV2, meaning: SIGLIP };

export function featureOf({ text }: Pick<ModelDesign, 'text'>): LearnedName {
  return text ? 'meaning' : 'neural';
}

export function installCommand(feature: LearnedName, ...more: string[]): string {
  return `"${['qdb model install', ...(feature === 'neural' ? [] : ['--feature', feature]), ...more].join(' ')}"`;
}

export function neuralPath(...path: string[]): string {
  return join(userCacheFolder(), 'neural', ...path);
}

/** The files of `meaning` have a subfolder, since installing a model for `neural` removes the others beside it. */
export function featurePath(feature: LearnedName, ...path: string[]): string {
  return neuralPath(feature === 'neural' ? '' : feature, ...path);
}

/** The description of the model in use. Replacing this file is what changes the model. */
export function currentFile(feature: LearnedName): string {
  return featurePath(feature, 'current.json');
}

/** The ONNX file that takes pictures. */
export function modelFile(model: ModelDesign): string {
  return featurePath(featureOf(model), `${model.id}.onnx`);
}

/** The ONNX file that takes a sentence's tokens. */
export function textHalfFile(model: ModelDesign): string {
  return featurePath(featureOf(model), `${model.id}.text.onnx`);
}

/** The tokens of the text half, and their embeddings. */
export function vocabularyFile(model: ModelDesign): string {
  return featurePath(featureOf(model), `${model.id}.vocabulary`);
}

/** A description that is damaged or cannot be read counts as none: installing mends both. */
export function readModel(file = currentFile('neural')): Model | undefined {
  try {
    const model: Model | null = JSON.parse(readFileSync(file, 'utf8'));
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
