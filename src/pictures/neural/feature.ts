import { existsSync, statSync } from 'node:fs';
import { QdbError } from '../../base/errors.js';
import { MIB } from '../../base/limits.js';
import type { HostedFeature, Picture, SentenceVector } from '../features/feature.js';
import { compact, expand, packingOf, scaleFor } from './compact.js';
import {
  currentFile,
  installCommand,
  type LearnedName,
  type Model,
  type ModelDesign,
  modelFile,
  readModel,
  USUAL_MODELS,
} from './model.js';
import { findRuntime } from './runtime.js';

/** Raised whenever the way from a file or a sentence to a stored vector changes. */
const RECIPE = 1;
/** Measured on DINOv2. Loading holds the weights twice. */
const RUNTIME_MB = 50;
const WEIGHT_COPIES = 2;

/** What a pretrained model sees in a picture. An instance stays with the model that was installed at its first use. */
export class LearnedFeature implements HostedFeature {
  /** A model notices how a picture was resized, so that is left to its own preparation as far as is affordable. */
  readonly side = { atMost: 1024 };
  readonly squared = true;
  readonly isCostly = true;
  #chosen: ModelDesign | undefined;
  protected installed: Model | undefined;

  constructor(readonly name: LearnedName) {}

  /** With no model installed, vectors that the usual one made elsewhere can still be searched. */
  get #model(): ModelDesign {
    this.#chosen ??= readModel(currentFile(this.name)) ?? USUAL_MODELS[this.name];
    return this.#chosen;
  }

  get version(): string {
    return `${this.#model.id}.${RECIPE}`;
  }

  get scale(): number {
    return scaleFor(packingOf(this.#model));
  }

  obstacle(): string | undefined {
    if (this.installed) return undefined;
    const { name } = this;
    const model = readModel(currentFile(name));
    if (model && model.id !== this.#model.id) {
      return `The feature ${name} has had its model changed to ${model.name}. Open the relation again.`;
    }
    const lacking = [!findRuntime() && 'its runtime', !(model && existsSync(modelFile(model))) && 'its model'];
    if (lacking.some(Boolean)) {
      return `The feature ${name} needs ${lacking.filter(Boolean).join(' and ')}. Run ${installCommand(name)}.`;
    }
    this.installed = model;
    return undefined;
  }

  /** What each process that runs the model takes. Ask only after `obstacle` has returned undefined. */
  get processMegabytes(): number {
    return RUNTIME_MB + (WEIGHT_COPIES * statSync(modelFile(this.installed!)).size) / MIB;
  }

  async describe(picture: Picture): Promise<Uint8Array | { problem: string }> {
    const { embed } = await import('./embedder.js');
    const embedding = await embed(this.installed!, picture);
    if (!embedding.every(Number.isFinite)) return { problem: 'the model gave no numbers for it' };
    return compact(embedding, packingOf(this.#model));
  }

  readable(vector: Uint8Array): number[] {
    return expand(vector, packingOf(this.#model));
  }
}

/** Its model puts a sentence near the pictures that show what it says. */
export class MeaningFeature extends LearnedFeature {
  readonly givesWay = true;

  constructor() {
    super('meaning');
  }

  /** 1 minus the cosine is only about a half for unrelated pictures, so it is doubled. */
  override get scale(): number {
    return 2 * super.scale;
  }

  async describeSentence(sentence: string): Promise<SentenceVector> {
    const obstacle = this.obstacle();
    if (obstacle) throw new QdbError('not-found', obstacle);
    const { embedSentence } = await import('./embedder.js');
    const { embedding, isCut } = await embedSentence(this.installed!, sentence);
    return { vector: compact(embedding, packingOf(this.installed!)), isCut };
  }
}
