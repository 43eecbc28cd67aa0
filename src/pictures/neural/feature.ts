import { existsSync, statSync } from 'node:fs';
import { MIB } from '../../base/limits.js';
import type { HostedFeature, Picture } from '../features/feature.js';
import { compact, expand, scaleFor } from './compact.js';
import { DEFAULT_MODEL, INSTALL_COMMAND, type Model, modelFile, readModel } from './model.js';
import { findRuntime } from './runtime.js';

/** Raised whenever the way from a file to a stored vector changes. */
const RECIPE = 1;
/** Measured on the default model. Loading holds the weights twice. */
const RUNTIME_MB = 50;
const WEIGHT_COPIES = 2;

/** What a pretrained model sees in a picture. An instance stays with the model that was installed at its first use. */
export class NeuralFeature implements HostedFeature {
  readonly name = 'neural';
  /** A model notices how a picture was resized, so that is left to its own preparation as far as is affordable. */
  readonly side = { atMost: 1024 };
  readonly squared = true;
  readonly keepsOtherVersions = true;
  #chosen: Omit<Model, 'sha256'> | undefined;
  #installed: Model | undefined;

  /** With no model installed, vectors that the default one made elsewhere can still be searched. */
  get #model(): Omit<Model, 'sha256'> {
    this.#chosen ??= readModel() ?? DEFAULT_MODEL;
    return this.#chosen;
  }

  get version(): string {
    return `${this.#model.id}.${RECIPE}`;
  }

  get scale(): number {
    return scaleFor(this.#model.dimensions);
  }

  obstacle(): string | undefined {
    if (this.#installed) return undefined;
    const model = readModel();
    if (model && model.id !== this.#model.id) {
      return `The feature neural has had its model changed to ${model.name}. Open the relation again.`;
    }
    const lacking = [!findRuntime() && 'its runtime', !(model && existsSync(modelFile(model))) && 'its model'];
    if (lacking.some(Boolean)) {
      return `The feature neural needs ${lacking.filter(Boolean).join(' and ')}. Run ${INSTALL_COMMAND}.`;
    }
    this.#installed = model;
    return undefined;
  }

  /** What each process that runs the model takes. Ask only after `obstacle` has returned undefined. */
  get processMegabytes(): number {
    return RUNTIME_MB + (WEIGHT_COPIES * statSync(modelFile(this.#installed!)).size) / MIB;
  }

  async describe(picture: Picture): Promise<Uint8Array | { problem: string }> {
    const { embed } = await import('./embedder.js');
    const embedding = await embed(this.#installed!, picture);
    return embedding.every(Number.isFinite) ? compact(embedding) : { problem: 'the model gave no numbers for it' };
  }

  readable(vector: Uint8Array): number[] {
    return expand(vector, this.#model.dimensions);
  }
}
