import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { QdbError } from '../../../base/errors.js';
import { didYouMean } from '../../../base/spelling.js';
import { quoted } from '../../../base/text.js';
import { DINOV2, type Model, type Preparation, type Usage } from '../model.js';
import type { Network } from '../network.js';

/** The outputs that hold an embedding in models from Hugging Face, the best first. */
const USUAL_OUTPUTS = ['image_embeds', 'pooler_output', 'last_hidden_state'];
const LONGEST_SIDE = 1024;

/** What the user says of a model. It overrides what the model's files say. */
export interface OwnSettings {
  readonly size?: number | undefined;
  readonly mean?: readonly number[] | undefined;
  readonly std?: readonly number[] | undefined;
  readonly output?: string | undefined;
}

type Size = number | { readonly height?: number; readonly shortest_edge?: number };

interface ProcessorConfig {
  readonly size?: Size;
  readonly crop_size?: Size;
  readonly crop_pct?: number;
  readonly do_center_crop?: boolean;
  readonly do_normalize?: boolean;
  readonly image_mean?: number[];
  readonly image_std?: number[];
}

/** The preprocessor_config.json beside the model, or above the folder `onnx` that it lies in. */
export function readPreparation(file: string): Partial<Preparation> {
  const folder = dirname(file);
  const path = [folder, ...(basename(folder) === 'onnx' ? [dirname(folder)] : [])]
    .map((place) => join(place, 'preprocessor_config.json'))
    .find((path) => existsSync(path));
  if (!path) return {};
  const text = readFileSync(path, 'utf8');
  try {
    const config: ProcessorConfig = JSON.parse(text);
    const sideOf = (size?: Size) => (typeof size === 'object' ? (size.shortest_edge ?? size.height) : size);
    const size = sideOf(config.size);
    const crop = config.do_center_crop === false ? undefined : sideOf(config.crop_size);
    const side = crop ?? size;
    const shorterSide = crop ? size : size && config.crop_pct && Math.floor(size / config.crop_pct);
    const isRaw = config.do_normalize === false;
    const mean = isRaw ? [0, 0, 0] : config.image_mean;
    const deviation = isRaw ? [1, 1, 1] : config.image_std;
    if (![side, shorterSide].every((one) => one === undefined || Number.isInteger(one))) throw new Error('a bad size');
    if (![mean ?? [], deviation ?? []].every(Array.isArray)) throw new Error('a bad mean or deviation');
    return { ...(side && { side }), shorterSide, ...(mean && { mean }), ...(deviation && { deviation }) };
  } catch (cause) {
    throw new QdbError('data', `${path}: not the settings of an image processor. Mend the file, or remove it.`, {
      cause,
    });
  }
}

/** Decides how a loaded model is fed and read. A plain error says what does not fit. */
export function chooseUsage(network: Network, told: OwnSettings, found: Partial<Preparation>): Usage {
  const { inputMetadata: inputs, outputMetadata: outputs } = network.session;
  if (inputs.length !== 1 || network.input.type !== 'float32' || network.input.shape?.length !== 4) {
    const taken = inputs.map(({ name, type, shape }) => `${name}: ${type} [${shape}]`).join(', ');
    throw new Error(`it takes ${taken}, and not one batch of pictures as 32-bit floats`);
  }
  const names = outputs.map(({ name }) => name);
  const output = told.output ?? USUAL_OUTPUTS.find((name) => names.includes(name)) ?? names[0]!;
  if (!names.includes(output)) {
    throw new QdbError(
      'usage',
      `The model has no output ${quoted(output)}.${didYouMean(output, names)} It has ${names.join(', ')}.`,
    );
  }
  const fixed = network.input.shape[2];
  const side = told.size ?? (typeof fixed === 'number' && fixed > 0 ? fixed : (found.side ?? DINOV2.side));
  if (side > LONGEST_SIDE) throw new Error(`its pictures would have more than ${LONGEST_SIDE} pixels a side`);
  const mean = told.mean ?? found.mean ?? DINOV2.mean;
  const deviation = told.std ?? found.deviation ?? DINOV2.deviation;
  if (
    ![mean, deviation].every((levels) => levels.length === 3 && levels.every(Number.isFinite)) ||
    deviation.includes(0)
  ) {
    throw new Error('its mean and deviation must be three numbers each, and no deviation 0');
  }
  const shorterSide = found.shorterSide && Math.round(side * Math.max(1, found.shorterSide / found.side!));
  return { side, shorterSide, mean, deviation, output };
}

/** The same file with the same settings has the same id on any machine, under any name. */
export function idOf({ sha256, side, shorterSide, mean, deviation, output }: Usage & Pick<Model, 'sha256'>): string {
  const all = JSON.stringify([sha256, side, shorterSide, mean, deviation, output]);
  return createHash('sha256').update(all).digest('hex').slice(0, 16);
}
